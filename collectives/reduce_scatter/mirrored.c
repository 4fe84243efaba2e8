/* Recursive halving that keeps rank order, for equal blocks and a power of two of ranks. It leaves a rank with the
 * part at its mirrored number, so that is where each block is put beforehand. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/halving.h"

void reduce_scatter_mirrored(struct schedule *schedule, const struct collective *collective)
{
    struct team team = team_from(collective, 0);
    struct span out = blocks_joined(&collective->out, team.size);
    struct span mirrored = schedule_scratch(schedule, out.count, out.layout);
    struct parts parts = parts_even(out.count, team.size);
    for (int rank = 0; rank < team.size; rank++)
        schedule_copy(schedule, parts_at(&parts, out, rank), parts_at(&parts, mirrored, mirror_bits(rank, team.size)));

    struct partial partial = partial_begin(mirrored, mirrored);
    int own = halving_reduce(schedule, &team, &parts, &partial, NEAREST_FIRST);
    schedule_copy(schedule, parts_at(&parts, partial.value, own), collective->in.first);
}
