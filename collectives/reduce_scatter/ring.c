/* Each block goes round the ring to its owner, and gathers the operands on its way. The operation must commute. */
#include "collectives/patterns/ring.h"
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"

void reduce_scatter_ring(struct schedule *schedule, const struct collective *collective)
{
    struct team team = team_from(collective, 0);
    struct parts parts = parts_of_blocks(schedule, collective, &collective->out, 1);
    struct span operand = blocks_joined(&collective->out, team.size);
    struct ring_reduction ring = ring_reduction_begin(schedule, &team, &parts, operand, 1);
    ring_reduce_lap(schedule, &ring, 0, collective->in.first);
}
