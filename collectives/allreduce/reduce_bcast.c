/* A reduction to rank 0, then a broadcast. */
#include "collectives/algorithms.h"
#include "collectives/patterns/phases.h"

static void reduce_then_bcast(struct schedule *schedule, const struct collective *collective, schedule_builder *reduce,
                              schedule_builder *bcast)
{
    struct collective phase = phase_of_reduce(collective, collective->out.first, collective->in.first, 0);
    reduce(schedule, &phase);
    phase = phase_of_bcast(collective, collective->in.first, 0);
    bcast(schedule, &phase);
}

void allreduce_reduce_bcast(struct schedule *schedule, const struct collective *collective)
{
    reduce_then_bcast(schedule, collective, collective_phase, collective_phase);
}

void allreduce_through_root(struct schedule *schedule, const struct collective *collective)
{
    reduce_then_bcast(schedule, collective, reduce_as_simgrid, bcast_binomial);
}

void allreduce_linear(struct schedule *schedule, const struct collective *collective)
{
    reduce_then_bcast(schedule, collective, reduce_linear, bcast_flat);
}

void allreduce_binomial(struct schedule *schedule, const struct collective *collective)
{
    reduce_then_bcast(schedule, collective, reduce_binomial, bcast_binomial);
}
