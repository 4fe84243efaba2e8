/* A reduction of the whole vector to rank 0, then a scatter. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/phases.h"

static void reduce_then_scatter(struct schedule *schedule, const struct collective *collective,
                                schedule_builder *reduce, schedule_builder *scatter)
{
    struct span vector = blocks_joined(&collective->out, collective->size);
    struct span result = schedule_scratch(schedule, collective->rank == 0 ? vector.count : 0, vector.layout);
    struct collective phase = phase_of_reduce(collective, vector, result, 0);
    reduce(schedule, &phase);
    phase = phase_of_scatter(schedule, collective, result);
    scatter(schedule, &phase);
}

void reduce_scatter_through_root(struct schedule *schedule, const struct collective *collective)
{
    reduce_then_scatter(schedule, collective, reduce_as_simgrid, scatter_flat);
}

void reduce_scatter_in_phases(struct schedule *schedule, const struct collective *collective)
{
    reduce_then_scatter(schedule, collective, collective_phase, collective_phase);
}
