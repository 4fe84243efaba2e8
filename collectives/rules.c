#include "collectives/rules.h"

#include <stdlib.h>

struct rule rule_blank(enum exchange exchange, struct place place)
{
    struct rule rule = {.exchange = exchange, .place = place};
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        rule.bounds[quantity].most = SIZE_MAX;
    return rule;
}

void rule_set_algorithm(struct rule *rule, const struct algorithm *algorithm)
{
    rule->algorithm = algorithm;
    rule->tuning = algorithm->tuning;
    if (algorithm->node_aware)
        rule->without |= WITHIN_NODE | ACROSS_NODES;
}

bool rule_can_hold(const struct rule *rule)
{
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        if (rule->bounds[quantity].least > rule->bounds[quantity].most)
            return false;
    return (rule->with & rule->without) == 0;
}

bool rule_covers(const struct rule *rule, const struct rule *other)
{
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        if (rule->bounds[quantity].least > other->bounds[quantity].least ||
            rule->bounds[quantity].most < other->bounds[quantity].most)
            return false;
    return (rule->with & ~other->with) == 0 && (rule->without & ~other->without) == 0;
}

static bool holds(const struct rule *rule, const struct facts *facts)
{
    if ((rule->with & ~facts->traits) != 0 || (rule->without & facts->traits) != 0)
        return false;
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        if (facts->quantities[quantity] > rule->bounds[quantity].most ||
            facts->quantities[quantity] < rule->bounds[quantity].least)
            return false;
    return true;
}

const struct rule *rules_match(const struct rules *rules, enum collective_operation operation,
                               const struct facts *facts)
{
    for (size_t i = 0; i < rules->of[operation].count; i++)
        if (holds(&rules->of[operation].items[i], facts))
            return &rules->of[operation].items[i];
    return NULL;
}

void rules_append(struct rules *rules, const struct rules *more, enum collective_operation operation)
{
    for (size_t i = 0; i < more->of[operation].count; i++)
        ARRAY_PUSH(rules->of[operation], more->of[operation].items[i]);
}

void rules_clear(struct rules *rules)
{
    for (enum collective_operation operation = 0; operation < COLLECTIVE_OPERATIONS; operation++)
        free(rules->of[operation].items);
    *rules = (struct rules){0};
}
