/* Every rank posts all its receives, then all its sends, both in rank order. */
#include "collectives/algorithms.h"
#include "collectives/patterns/outbox.h"

static void post_all(struct schedule *schedule, const struct collective *collective, size_t least_bytes)
{
    struct outbox outbox = outbox_open(schedule, collective);
    for (int peer = 0; peer < collective->size; peer++)
        if (peer != collective->rank && span_bytes(block_at(&collective->in, peer)) >= least_bytes)
            schedule_post_receive(schedule, block_at(&collective->in, peer), peer);
    for (int peer = 0; peer < collective->size; peer++)
        if (peer != collective->rank && span_bytes(outbox_block(&outbox, peer)) >= least_bytes)
            schedule_post_send(schedule, outbox_block(&outbox, peer), peer);
    schedule_wait_all(schedule);
}

void alltoall_flat(struct schedule *schedule, const struct collective *collective)
{
    post_all(schedule, collective, 0);
}

void alltoall_sparse(struct schedule *schedule, const struct collective *collective)
{
    post_all(schedule, collective, 1);
}
