/* collectives/config.h: the options of collectives, and the rules that they come to. */
#ifndef COLLECTIVES_CONFIG_H
#define COLLECTIVES_CONFIG_H

#include "collectives/rules.h"
#include "kernel/base/options.h"

struct collective_config {
    int selector;
    int keys[COLLECTIVE_OPERATIONS];
    struct option_texts rule_files;
    bool traces;
    struct rules rules;                         /* they cover every call */
    size_t rules_of_key[COLLECTIVE_OPERATIONS]; /* how many of those, at their head, come from `keys` */
    enum exchange exchange;                     /* the selector's */
};

/* Declares the options that fill `config`, which must be all zeros. */
void collective_add_options(struct options *options, struct collective_config *config);
/* Makes the rules, once the options are all set. A bad rule file ends the run. */
void collective_complete_config(struct collective_config *config);
/* Fills the empty `rules` with those that a complete `config` would have, if these were its keys. */
void collective_rules_with_keys(struct rules *rules, const struct collective_config *config,
                                const int keys[COLLECTIVE_OPERATIONS]);

#endif
