/* collectives/patterns/halving.h: recursive halving on a team whose size is a power of two, and its reverse.
 *
 * In each round a member gives half of the parts that it still holds to a partner, and reduces the other half.
 * It ends with the result for one part. */
#ifndef COLLECTIVES_PATTERNS_HALVING_H
#define COLLECTIVES_PATTERNS_HALVING_H

#include "collectives/patterns/partial.h"

enum halving_order {
    NEAREST_FIRST,  /* keeps rank order; member i ends with part mirror_bits(i) */
    FARTHEST_FIRST, /* for commutative operations; member i ends with part i */
};

/* Returns the part that this member ends with. */
int halving_reduce(struct schedule *schedule, const struct team *team, const struct parts *parts,
                   struct partial *partial, enum halving_order order);

/* These retrace NEAREST_FIRST, to bring all the parts of `vector` to every member, or to one. */
void halving_allgather(struct schedule *schedule, const struct team *team, const struct parts *parts,
                       struct span vector);
void halving_gather(struct schedule *schedule, const struct team *team, const struct parts *parts, struct span vector,
                    int collector);

#endif
