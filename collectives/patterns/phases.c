#include "collectives/patterns/phases.h"

/* Gives each block a displacement, without which finding it would take O(P). */
static struct numbers list_displacements(struct schedule *schedule, struct numbers counts, int size)
{
    if (!counts.values)
        return (struct numbers){0};
    int64_t *displacements = schedule_table(schedule, (size_t)size * sizeof *displacements);
    displacements[0] = 0;
    for (int rank = 1; rank < size; rank++)
        displacements[rank] = displacements[rank - 1] + numbers_at(counts, rank - 1);
    return NUMBERS(displacements);
}

struct collective phase_of_scatter(struct schedule *schedule, const struct collective *whole, struct span result)
{
    struct collective phase = *whole;
    phase.operation = whole->out.counts.values ? COLLECTIVE_SCATTERV : COLLECTIVE_SCATTER;
    phase.root = 0;
    phase.in_place = false;
    phase.out = (struct blocks){0};
    if (whole->rank == 0)
        phase.out = (struct blocks){.first = span_slice(result, 0, whole->out.first.count),
                                    .counts = whole->out.counts,
                                    .displacements = list_displacements(schedule, whole->out.counts, whole->size)};
    return phase;
}
