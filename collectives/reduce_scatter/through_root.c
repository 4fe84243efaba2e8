/* For equal blocks: SimGrid's default reduction of the whole vector to rank 0, then a flat scatter. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/selectors.h"

void reduce_scatter_through_root(struct schedule *schedule, const struct collective *collective)
{
    struct span vector = blocks_joined(&collective->out, collective->size);
    struct span result = schedule_scratch(schedule, collective->rank == 0 ? vector.count : 0, vector.layout);
    struct collective phase = *collective;
    phase.operation = COLLECTIVE_REDUCE;
    phase.root = 0;
    phase.in_place = false;
    phase.out = (struct blocks){.first = vector};
    phase.in = (struct blocks){.first = result};
    selector_choose(SELECTOR_DEFAULT, &phase)(schedule, &phase);

    phase.operation = COLLECTIVE_SCATTER;
    phase.out.first = span_slice(result, 0, collective->in.first.count);
    phase.in = collective->in;
    scatter_flat(schedule, &phase);
}
