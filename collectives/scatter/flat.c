/* The root sends to each rank itself, in rank order: all at once, or by one blocking send after another.
 * The sparse forms leave out the empty blocks. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"

enum pace { AT_ONCE, IN_TURN };

static void scatter(struct schedule *schedule, const struct collective *collective, enum pace pace, size_t least_bytes)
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
        if (peer == collective->root || span_bytes(block) < least_bytes)
            continue;
        if (pace == AT_ONCE)
            schedule_post_send(schedule, block, peer);
        else
            schedule_send(schedule, block, peer);
    }
    if (pace == AT_ONCE)
        schedule_wait_all(schedule);
}

void scatter_flat(struct schedule *schedule, const struct collective *collective)
{
    scatter(schedule, collective, AT_ONCE, 0);
}

void scatter_sparse(struct schedule *schedule, const struct collective *collective)
{
    scatter(schedule, collective, AT_ONCE, 1);
}

void scatter_linear(struct schedule *schedule, const struct collective *collective)
{
    scatter(schedule, collective, IN_TURN, 0);
}

void scatter_sparse_linear(struct schedule *schedule, const struct collective *collective)
{
    scatter(schedule, collective, IN_TURN, 1);
}
