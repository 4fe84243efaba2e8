/* A rank posts receives from the ranks above it and sends to those below, nearest first, so that the ranks do not
 * all turn to the same peer. */
#include "collectives/algorithms.h"
#include "collectives/patterns/outbox.h"
#include "collectives/patterns/ranks.h"

/* A batch is of distances, and the first includes the rank itself. */
static void in_batches(struct schedule *schedule, const struct collective *collective, int batch, size_t least_bytes)
{
    struct outbox outbox = outbox_open(schedule, collective);
    int size = collective->size;
    for (int start = 0; start < size; start += batch) {
        int nearest = start > 0 ? start : 1;
        int end = lesser_of(start + batch, size);
        for (int distance = nearest; distance < end; distance++) {
            int source = wrap_around(collective->rank + distance, size);
            struct span block = block_at(&collective->in, source);
            if (span_bytes(block) >= least_bytes)
                schedule_post_receive(schedule, block, source);
        }
        for (int distance = nearest; distance < end; distance++) {
            int destination = wrap_around(collective->rank - distance, size);
            struct span block = outbox_block(&outbox, destination);
            if (span_bytes(block) >= least_bytes)
                schedule_post_send(schedule, block, destination);
        }
        schedule_wait_all(schedule);
    }
}

void alltoall_scattered(struct schedule *schedule, const struct collective *collective)
{
    in_batches(schedule, collective, lesser_of((int)collective->tuning.batch, collective->size), 1);
}

void alltoall_scattered_at_once(struct schedule *schedule, const struct collective *collective)
{
    in_batches(schedule, collective, collective->size, 0);
}
