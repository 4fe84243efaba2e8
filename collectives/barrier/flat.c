/* Every rank reports to rank 0, which then answers all of them at once. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"

void barrier_flat(struct schedule *schedule, const struct collective *collective)
{
    struct span signal = no_data(collective);
    if (collective->rank != 0) {
        schedule_send(schedule, signal, 0);
        schedule_receive(schedule, signal, 0);
        return;
    }
    for (int peer = 1; peer < collective->size; peer++)
        schedule_post_receive(schedule, signal, peer);
    schedule_wait_all(schedule);
    for (int peer = 1; peer < collective->size; peer++)
        schedule_post_send(schedule, signal, peer);
    schedule_wait_all(schedule);
}
