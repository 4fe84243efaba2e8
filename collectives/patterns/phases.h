/* collectives/patterns/phases.h: the arguments of a collective that is one phase of another, on the same ranks. */
#ifndef COLLECTIVES_PATTERNS_PHASES_H
#define COLLECTIVES_PATTERNS_PHASES_H

#include "collectives/collective.h"

static inline struct collective phase_of_bcast(const struct collective *whole, struct span data, int root)
{
    struct collective phase = *whole;
    phase.operation = COLLECTIVE_BCAST;
    phase.root = root;
    phase.out = (struct blocks){0};
    phase.in = (struct blocks){.first = data};
    phase.in_place = false;
    return phase;
}

/* A reduction like `whole`, on other buffers. They may be one. */
static inline struct collective phase_on(const struct collective *whole, struct span operand, struct span result)
{
    struct collective phase = *whole;
    phase.out = (struct blocks){.first = operand};
    phase.in = (struct blocks){.first = result};
    phase.in_place = result.layout && result.address == operand.address;
    return phase;
}

/* `result` only matters at the root. */
static inline struct collective phase_of_reduce(const struct collective *whole, struct span operand, struct span result,
                                                int root)
{
    struct collective phase = phase_on(whole, operand, whole->rank == root ? result : (struct span){0});
    phase.operation = COLLECTIVE_REDUCE;
    phase.root = root;
    return phase;
}

/* The end of a reduce-scatter: rank 0 deals out `result`. */
struct collective phase_of_scatter(struct schedule *schedule, const struct collective *whole, struct span result);

#endif
