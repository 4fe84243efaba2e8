/* collectives/rules.h: the rules that choose an algorithm. Of those of an operation, the first that holds decides. */
#ifndef COLLECTIVES_RULES_H
#define COLLECTIVES_RULES_H

#include "collectives/algorithms.h"

struct bounds {
    size_t least, most;
};

struct rule {
    unsigned with, without; /* traits */
    struct bounds bounds[QUANTITIES];
    const struct algorithm *algorithm;
    struct tuning tuning;
    enum exchange exchange;
    struct place place; /* no file if a key forces the algorithm */
};

/* All zeros is the empty set. */
struct rules {
    ARRAY_OF(struct rule) of[COLLECTIVE_OPERATIONS];
    enum exchange exchange; /* of the rules to come */
};

/* A rule that always holds, and has no algorithm yet. */
struct rule rule_blank(enum exchange exchange, struct place place);
void rule_set_algorithm(struct rule *rule, const struct algorithm *algorithm);
bool rule_can_hold(const struct rule *rule);
/* Whether `rule` holds whenever `other` does. */
bool rule_covers(const struct rule *rule, const struct rule *other);

/* NULL if none holds. */
const struct rule *rules_match(const struct rules *rules, enum collective_operation operation,
                               const struct facts *facts);
void rules_append(struct rules *rules, const struct rules *more, enum collective_operation operation);
void rules_clear(struct rules *rules);

#endif
