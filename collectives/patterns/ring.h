/* collectives/patterns/ring.h: parts that travel round a team, from each member to the next. */
#ifndef COLLECTIVES_PATTERNS_RING_H
#define COLLECTIVES_PATTERNS_RING_H

#include "collectives/patterns/team.h"

allgather_pattern ring_allgather;
/* The same, but a message has `longest` elements at most. */
void ring_allgather_in_pieces(struct schedule *schedule, const struct team *team, const struct parts *parts,
                              struct span vector, size_t longest);

/* Each part gathers the operands of all members on its way to the one that it belongs to, so the operation must
 * commute. A lap carries one share of every part. A member posts each receive one turn ahead. */
struct ring_reduction {
    const struct team *team;
    const struct parts *parts;
    struct span operand, inboxes[2];
    int laps;
};

struct ring_reduction ring_reduction_begin(struct schedule *schedule, const struct team *team,
                                           const struct parts *parts, struct span operand, int laps);
/* `result` is as long as this member's part. */
void ring_reduce_lap(struct schedule *schedule, const struct ring_reduction *ring, int lap, struct span result);

#endif
