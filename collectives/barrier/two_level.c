/* A barrier within each node, and one among the leaders. Each leader then releases its node by broadcasting a byte. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/levels.h"

void barrier_two_level(struct schedule *schedule, const struct collective *collective)
{
    struct level_view node = level_within(collective);
    level_build(schedule, &node, collective_phase, node.collective);
    if (level_leads(collective)) {
        struct level_view leaders = level_across(collective);
        level_build(schedule, &leaders, collective_phase, leaders.collective);
    }
    level_bcast(schedule, &node, collective_phase, byte_scratch(schedule, collective, 1), 0);
}
