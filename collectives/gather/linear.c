/* The root receives from one rank at a time, in rank order. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"

static void gather_in_turn(struct schedule *schedule, const struct collective *collective, size_t least_bytes)
{
    if (collective->rank != collective->root) {
        if (span_bytes(collective->out.first) >= least_bytes)
            schedule_send(schedule, collective->out.first, collective->root);
        return;
    }
    for (int peer = 0; peer < collective->size; peer++) {
        struct span block = block_at(&collective->in, peer);
        if (peer == collective->root && !collective->in_place)
            schedule_copy(schedule, collective->out.first, block);
        else if (peer != collective->root && span_bytes(block) >= least_bytes)
            schedule_receive(schedule, block, peer);
    }
}

void gather_linear(struct schedule *schedule, const struct collective *collective)
{
    gather_in_turn(schedule, collective, 0);
}

void gather_sparse_linear(struct schedule *schedule, const struct collective *collective)
{
    gather_in_turn(schedule, collective, 1);
}
