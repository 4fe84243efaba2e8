/* A reduction of the whole vector to rank 0, then a scatter. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/phases.h"

/* Gives each block a displacement, without which finding it would take O(P). A total beyond an int goes without. */
static const int *list_displacements(struct schedule *schedule, const int *counts, int size, size_t total)
{
    if (!counts || total > INT32_MAX)
        return NULL;
    int *displacements = schedule_table(schedule, (size_t)size * sizeof *displacements);
    displacements[0] = 0;
    for (int rank = 1; rank < size; rank++)
        displacements[rank] = displacements[rank - 1] + counts[rank - 1];
    return displacements;
}

static void reduce_then_scatter(struct schedule *schedule, const struct collective *collective,
                                schedule_builder *reduce, schedule_builder *scatter)
{
    const int *counts = collective->out.counts;
    struct span vector = blocks_joined(&collective->out, collective->size);
    struct span result = schedule_scratch(schedule, collective->rank == 0 ? vector.count : 0, vector.layout);
    struct collective phase = phase_of_reduce(collective, vector, result, 0);
    reduce(schedule, &phase);

    phase.operation = counts ? COLLECTIVE_SCATTERV : COLLECTIVE_SCATTER;
    phase.in_place = false;
    phase.in = collective->in;
    phase.out = (struct blocks){0};
    if (collective->rank == 0)
        phase.out = (struct blocks){.first = span_slice(result, 0, collective->out.first.count),
                                    .counts = counts,
                                    .displacements = list_displacements(schedule, counts, phase.size, vector.count)};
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
