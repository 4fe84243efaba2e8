/* collectives/facts.h: what rules may ask of a collective. Each fact is the same at all its ranks. */
#ifndef COLLECTIVES_FACTS_H
#define COLLECTIVES_FACTS_H

#include "collectives/collective.h"

enum quantity_of_call { RANKS, BYTES, BLOCK_BYTES, ELEMENTS, QUANTITIES };

enum trait {
    POWER_OF_TWO = 1 << 0,
    EVEN = 1 << 1,
    EMPTY = 1 << 2,
    COMMUTATIVE = 1 << 3,
    PREDEFINED_OP = 1 << 4,
    PREDEFINED_TYPE = 1 << 5,
    DIVISIBLE = 1 << 6,
    ELEMENT_EACH = 1 << 7,
    EQUAL_BLOCKS = 1 << 8,
    BLOCK_FORM = 1 << 9,
    W_FORM = 1 << 10,
    IN_PLACE = 1 << 11,
    SHARED_NODES = 1 << 12,
    ONE_NODE = 1 << 13,
    CONSECUTIVE_NODES = 1 << 14,
    WITHIN_NODE = 1 << 15,
    ACROSS_NODES = 1 << 16,
};

struct facts {
    size_t quantities[QUANTITIES];
    unsigned traits;
};

/* Those that its operation lacks are 0. */
struct facts collective_facts(const struct collective *collective);

/* The words of rule files, and what they mean. */

struct operation_term {
    const char *name, *key, *help;
    int quantities; /* it has those before this one */
    unsigned traits;
};
extern const struct operation_term operation_terms[COLLECTIVE_OPERATIONS];

struct quantity_term {
    const char *name, *meaning;
    bool is_size;
};
extern const struct quantity_term quantity_terms[QUANTITIES];

struct trait_term {
    enum trait trait;
    const char *name, *meaning;
};
/* The last row has no name. */
extern const struct trait_term trait_terms[];
/* Of the first of `traits`. */
const struct trait_term *trait_term_of(unsigned traits);

#endif
