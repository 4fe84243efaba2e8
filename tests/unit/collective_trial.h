/* tests/unit/collective_trial.h: one collective on all ranks, with random data, checked against its definition. */
#ifndef TESTS_UNIT_COLLECTIVE_TRIAL_H
#define TESTS_UNIT_COLLECTIVE_TRIAL_H

#include "collectives/rules.h"

enum { MOST_RANKS = 70 };

enum trial_types {
    PLAIN_TYPES,
    STRIDED_TYPES,  /* with gaps, and words out of order */
    BACKWARD_TYPES, /* with a negative extent and lower bound */
    MIXED_TYPES,    /* differing between ranks, and between the two sides, where MPI allows it */
    TRIAL_TYPES,
};

enum trial_operation {
    SUM,
    COMPOSITION, /* associative, but not commutative */
    ROUNDING,    /* said to commute, but every order gives other bits: the ranks need only agree */
};

enum trial_blocks {
    ALL_EQUAL,
    UNEQUAL,          /* some are empty */
    UNEQUAL_SHUFFLED, /* and they lie in reverse order, with gaps */
    TRIAL_BLOCKS,
};

enum trial_placement {
    OWN_HOSTS,
    ONE_HOST,
    IN_BLOCKS,   /* of 3 consecutive ranks */
    IN_RUNS,     /* of consecutive ranks, of random lengths */
    ROUND_ROBIN, /* on 3 hosts */
    AT_RANDOM,
    TRIAL_PLACEMENTS,
};

struct trial {
    enum collective_operation operation;
    int size, root;
    int count; /* in a typical block: elements in a reduction, and pairs of words elsewhere */
    bool in_place;
    enum trial_types types;
    enum trial_operation reduction;
    enum trial_blocks blocks; /* only for the operations that take counts */
    enum trial_placement placement;
};

bool is_reduction(enum collective_operation operation);
bool is_rooted(enum collective_operation operation);
/* Fails the test if the result is wrong. Returns false, having run nothing, if the trial lacks a trait in `needs`. */
bool run_trial(const struct trial *trial, const struct rules *rules, unsigned needs);

#endif
