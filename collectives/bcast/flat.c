/* The root posts a send to every rank at once. */
#include "collectives/algorithms.h"

void bcast_flat(struct schedule *schedule, const struct collective *collective)
{
    if (collective->rank != collective->root) {
        schedule_receive(schedule, collective->in.first, collective->root);
        return;
    }
    for (int peer = 0; peer < collective->size; peer++)
        if (peer != collective->root)
            schedule_post_send(schedule, collective->in.first, peer);
    schedule_wait_all(schedule);
}
