/* In place, with room for one block: a rank swaps a block with each of its peers in turn. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/ranks.h"

static size_t largest_block(const struct blocks *blocks, int size)
{
    size_t largest = 0;
    for (int rank = 0; rank < size; rank++) {
        size_t bytes = span_bytes(block_at(blocks, rank));
        if (bytes > largest)
            largest = bytes;
    }
    return largest;
}

/* In rank order. */
void alltoall_swap(struct schedule *schedule, const struct collective *collective)
{
    struct span room = byte_scratch(schedule, collective, largest_block(&collective->in, collective->size));
    for (int peer = 0; peer < collective->size; peer++) {
        if (peer == collective->rank)
            continue;
        struct span block = block_at(&collective->in, peer);
        struct span leaving = span_slice(room, 0, span_bytes(block));
        schedule_copy(schedule, block, leaving);
        schedule_exchange(schedule, leaving, peer, block, peer);
    }
}

/* With the two ranks at each distance, nearest first: blocks first move down, then up. Empty ones are left out. */
void alltoall_swap_outwards(struct schedule *schedule, const struct collective *collective)
{
    struct span room = byte_scratch(schedule, collective, largest_block(&collective->in, collective->size));
    for (int distance = 1; distance <= collective->size / 2; distance++) {
        int above = wrap_around(collective->rank + distance, collective->size);
        int below = wrap_around(collective->rank - distance, collective->size);
        struct span upper = block_at(&collective->in, above);
        struct span lower = block_at(&collective->in, below);
        struct span leaving = span_slice(room, 0, span_bytes(upper));
        schedule_copy(schedule, upper, leaving);
        step_index from_above = leaving.count > 0 ? schedule_post_receive(schedule, upper, above) : NO_STEP;
        if (below != above && span_bytes(lower) > 0) {
            schedule_send(schedule, lower, below);
            schedule_wait(schedule, from_above);
            schedule_post_receive(schedule, lower, below);
        }
        if (leaving.count > 0)
            schedule_send(schedule, leaving, above);
        schedule_wait_all(schedule);
    }
}
