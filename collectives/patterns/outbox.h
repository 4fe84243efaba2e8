/* collectives/patterns/outbox.h: what a rank sends straight to each peer, in an alltoall or an allgather. */
#ifndef COLLECTIVES_PATTERNS_OUTBOX_H
#define COLLECTIVES_PATTERNS_OUTBOX_H

#include "collectives/patterns/blocks.h"

/* One of the three is set. */
struct outbox {
    const struct blocks *blocks;
    const struct span *copies;
    struct span for_all;
};

/* Delivers this rank's block to itself. In place, sets aside the blocks that receives are about to overwrite. */
struct outbox outbox_open(struct schedule *schedule, const struct collective *collective);

static inline struct span outbox_block(const struct outbox *outbox, int peer)
{
    if (outbox->blocks)
        return block_at(outbox->blocks, peer);
    return outbox->copies ? outbox->copies[peer] : outbox->for_all;
}

#endif
