/* Every block travels round the ring of ranks, whole, or in pieces so that a long one does not hold up the rest. */
#include "collectives/patterns/ring.h"
#include "collectives/algorithms.h"
#include "collectives/allgather/vector.h"

void allgather_ring(struct schedule *schedule, const struct collective *collective)
{
    allgather_as_vector(schedule, collective, ring_allgather);
}

static void pipeline(struct schedule *schedule, const struct team *team, const struct parts *parts, struct span vector)
{
    struct team sparse = *team;
    sparse.skips_empty = true;
    size_t segment = team->collective->tuning.segment;
    ring_allgather_in_pieces(schedule, &sparse, parts, vector, segment > 0 ? segment : SIZE_MAX);
}

void allgather_pipelined_ring(struct schedule *schedule, const struct collective *collective)
{
    allgather_as_vector(schedule, collective, pipeline);
}
