#include "collectives/collective.h"

#include "collectives/rules.h"

#include <stdlib.h>

static _Noreturn void refuse(const struct rule *rule, const struct collective *collective, unsigned missing)
{
    const struct operation_term *operation = &operation_terms[collective->operation];
    const struct trait_term *need = trait_term_of(missing);
    if (!rule->place.file)
        diag_fatal("%s:%s needs %s, which this call on %d ranks does not have; choose another algorithm "
                   "(--help-coll lists them), or remove the setting",
                   operation->key, rule->algorithm->name, need->meaning, collective->size);
    diag_error(rule->place,
               "'%s' needs %s, which this %s on %d ranks does not have; add the condition %s to the rule, or use "
               "another algorithm",
               rule->algorithm->name, need->meaning, operation->name, collective->size, need->name);
    diag_exit(EXIT_FAILURE);
}

const struct rule *collective_schedule(struct schedule *schedule, const struct collective *collective)
{
    struct facts facts = collective_facts(collective);
    const struct rule *rule = rules_match(collective->rules, collective->operation, &facts);
    if (rule->algorithm->needs & ~facts.traits)
        refuse(rule, collective, rule->algorithm->needs & ~facts.traits);

    struct collective tuned = *collective;
    tuned.tuning = rule->tuning;
    enum exchange outer = schedule->exchange;
    schedule->exchange = rule->exchange;
    rule->algorithm->build(schedule, &tuned);
    schedule->exchange = outer;
    return rule;
}

void collective_phase(struct schedule *schedule, const struct collective *collective)
{
    collective_schedule(schedule, collective);
}
