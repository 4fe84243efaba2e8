/* The root posts a send to every rank at once. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"

static void scatter_at_once(struct schedule *schedule, const struct collective *collective, size_t least_bytes)
{
    if (collective->rank != collective->root) {
        if (span_bytes(collective->in.first) >= least_bytes)
            schedule_receive(schedule, collective->in.first, collective->root);
        return;
    }
    for (int peer = 0; peer < collective->size; peer++) {
        struct span block = block_at(&collective->out, peer);
        if (peer == collective->root && !collective->in_place)
            schedule_copy(schedule, block, collective->in.first);
        else if (peer != collective->root && span_bytes(block) >= least_bytes)
            schedule_post_send(schedule, block, peer);
    }
    schedule_wait_all(schedule);
}

void scatter_flat(struct schedule *schedule, const struct collective *collective)
{
    scatter_at_once(schedule, collective, 0);
}

void scatter_sparse(struct schedule *schedule, const struct collective *collective)
{
    scatter_at_once(schedule, collective, 1);
}
