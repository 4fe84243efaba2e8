/* Every rank sends straight to the root, which posts all its receives at once. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"

static void collect(struct schedule *schedule, const struct collective *collective, size_t least_bytes)
{
    for (int peer = 0; peer < collective->size; peer++) {
        struct span block = block_at(&collective->in, peer);
        if (peer != collective->root && span_bytes(block) >= least_bytes)
            schedule_post_receive(schedule, block, peer);
    }
    if (!collective->in_place)
        schedule_copy(schedule, collective->out.first, block_at(&collective->in, collective->root));
    schedule_wait_all(schedule);
}

void gather_flat(struct schedule *schedule, const struct collective *collective)
{
    if (collective->rank == collective->root)
        collect(schedule, collective, 0);
    else
        schedule_wait(schedule, schedule_post_send(schedule, collective->out.first, collective->root));
}

void gather_sparse(struct schedule *schedule, const struct collective *collective)
{
    if (collective->rank == collective->root)
        collect(schedule, collective, 1);
    else if (span_bytes(collective->out.first) > 0)
        schedule_send(schedule, collective->out.first, collective->root);
}

void gather_sparse_synchronous(struct schedule *schedule, const struct collective *collective)
{
    if (collective->rank == collective->root)
        collect(schedule, collective, 1);
    else if (span_bytes(collective->out.first) > 0)
        schedule_synchronous_send(schedule, collective->out.first, collective->root);
}
