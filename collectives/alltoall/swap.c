/* In place, with room for one block: a rank swaps a block with each of its peers, in rank order. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"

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
