/* collectives/allgather/vector.h: an allgather whose messages join or split blocks. */
#ifndef COLLECTIVES_ALLGATHER_VECTOR_H
#define COLLECTIVES_ALLGATHER_VECTOR_H

#include "collectives/patterns/team.h"

/* Runs `pattern` on a vector of the bytes of all blocks, in rank order. That is the user's buffer if it can be. */
void allgather_as_vector(struct schedule *schedule, const struct collective *collective, allgather_pattern *pattern);

#endif
