/* Every rank posts all its sends and receives at once. */
#include "collectives/algorithms.h"
#include "collectives/patterns/outbox.h"

void allgather_flat(struct schedule *schedule, const struct collective *collective)
{
    struct outbox outbox = outbox_open(schedule, collective);
    for (int peer = 0; peer < collective->size; peer++) {
        if (peer == collective->rank)
            continue;
        schedule_post_send(schedule, outbox_block(&outbox, peer), peer);
        schedule_post_receive(schedule, block_at(&collective->in, peer), peer);
    }
    schedule_wait_all(schedule);
}
