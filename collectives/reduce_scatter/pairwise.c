/* In step i a rank sends a block straight to its owner, i ranks up, and gets one from i ranks down. The operation
 * must commute. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/partial.h"

void reduce_scatter_pairwise(struct schedule *schedule, const struct collective *collective)
{
    int rank = collective->rank;
    int size = collective->size;
    struct span out = blocks_joined(&collective->out, size);
    struct parts parts = parts_of_blocks(schedule, collective, &collective->out, 1);
    /* In place, the receive buffer holds blocks that are still to be sent. */
    struct partial partial =
        partial_begin(parts_at(&parts, out, rank), collective->in_place ? NO_BUFFER : collective->in.first);
    for (int step = 1; step < size; step++) {
        int owner = wrap_around(rank + step, size);
        struct span inbox = partial_inbox(schedule, &partial);
        schedule_exchange(schedule, parts_at(&parts, out, owner), owner, inbox, wrap_around(rank - step, size));
        partial_absorb(schedule, &partial, arc_of_all(inbox), false);
    }
    schedule_copy(schedule, partial.value, collective->in.first);
}
