/* collectives/patterns/doubling.h: recursive doubling on a team of any size.
 *
 * In each round the members form groups of `width`, a power of two, and each group swaps data with its neighbour.
 * The last group may be short, or missing. */
#ifndef COLLECTIVES_PATTERNS_DOUBLING_H
#define COLLECTIVES_PATTERNS_DOUBLING_H

#include "collectives/patterns/team.h"

struct group {
    int first, count; /* no members in a missing group */
};

struct group doubling_group(const struct team *team, int member, int width);
/* One round. Every member of a group sends the same `out`, and receives the same `in`. The other group must exist. */
void doubling_swap(struct schedule *schedule, const struct team *team, int width, struct arc out, struct arc in);
allgather_pattern doubling_allgather;

#endif
