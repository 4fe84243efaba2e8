/* collectives/allreduce/core.h: an allreduce by a pattern that needs a power of two of ranks. */
#ifndef COLLECTIVES_ALLREDUCE_CORE_H
#define COLLECTIVES_ALLREDUCE_CORE_H

#include "collectives/patterns/partial.h"

/* Leaves the result of the team's reduction in the receive buffer of every member. */
typedef void allreduce_pattern(struct schedule *schedule, const struct team *team, struct partial *partial);

/* The surplus ranks hand their contribution to a neighbour, and get the result back from it. Of each
 * such pair, the even (0) or odd (1) rank is the `keeper`. */
void allreduce_in_core(struct schedule *schedule, const struct collective *collective, int keeper, team_entry *enter,
                       allreduce_pattern *pattern);

#endif
