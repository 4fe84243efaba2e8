/* collectives/patterns/ring.h: parts that travel round a team, from each member to the next. */
#ifndef COLLECTIVES_PATTERNS_RING_H
#define COLLECTIVES_PATTERNS_RING_H

#include "collectives/patterns/team.h"

allgather_pattern ring_allgather;
/* The same, but a message has `longest` elements at most. */
void ring_allgather_in_pieces(struct schedule *schedule, const struct team *team, const struct parts *parts,
                              struct span vector, size_t longest);

#endif
