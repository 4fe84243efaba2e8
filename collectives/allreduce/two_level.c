/* A reduction to each node's leader, an allreduce among the leaders, and a broadcast within each node. The operation
 * must commute. */
#include "collectives/algorithms.h"
#include "collectives/patterns/levels.h"

static void in_three_phases(struct schedule *schedule, const struct collective *collective, schedule_builder *reduce,
                            schedule_builder *allreduce, schedule_builder *bcast)
{
    struct span result = collective->in.first;
    struct level_view node = level_within(collective);
    level_reduce(schedule, &node, reduce, collective->out.first, result, 0);
    if (level_leads(collective)) {
        struct level_view leaders = level_across(collective);
        level_build(schedule, &leaders, allreduce, phase_on(&leaders.collective, result, result));
    }
    level_bcast(schedule, &node, bcast, result, 0);
}

void allreduce_two_level(struct schedule *schedule, const struct collective *collective)
{
    in_three_phases(schedule, collective, collective_phase, collective_phase, collective_phase);
}

void allreduce_two_level_binomial(struct schedule *schedule, const struct collective *collective)
{
    in_three_phases(schedule, collective, reduce_binomial, allreduce_binomial, bcast_binomial);
}

void allreduce_two_level_doubling(struct schedule *schedule, const struct collective *collective)
{
    in_three_phases(schedule, collective, reduce_binomial, allreduce_doubling, bcast_binomial);
}

void allreduce_two_level_ring(struct schedule *schedule, const struct collective *collective)
{
    in_three_phases(schedule, collective, reduce_binomial, allreduce_ring, bcast_binomial);
}

void allreduce_two_level_scatter_allgather(struct schedule *schedule, const struct collective *collective)
{
    in_three_phases(schedule, collective, reduce_binomial, allreduce_scatter_allgather, bcast_binomial);
}
