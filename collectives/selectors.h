/* collectives/selectors.h: the tables that choose an algorithm, from facts that are the same at every rank. */
#ifndef COLLECTIVES_SELECTORS_H
#define COLLECTIVES_SELECTORS_H

#include "collectives/algorithms.h"

enum selector { SELECTOR_DEFAULT, SELECTOR_MPICH, SELECTORS };
#define SELECTOR_NAMES "default mpich"

struct facts {
    size_t bytes;    /* of all blocks in an allgather or a reduce-scatter; elsewhere of one */
    size_t elements; /* in reductions only: elsewhere ranks may count in different datatypes */
    unsigned traits;
};

struct facts collective_facts(const struct collective *collective);
schedule_builder *selector_choose(enum selector selector, const struct collective *collective);

#endif
