/* Every rank reports to rank 0, which then answers them: all at once, or one after another. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"

static void report_and_answer(struct schedule *schedule, const struct collective *collective, bool at_once)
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
    for (int peer = 1; peer < collective->size; peer++) {
        if (at_once)
            schedule_post_send(schedule, signal, peer);
        else
            schedule_send(schedule, signal, peer);
    }
    if (at_once)
        schedule_wait_all(schedule);
}

void barrier_flat(struct schedule *schedule, const struct collective *collective)
{
    report_and_answer(schedule, collective, true);
}

void barrier_linear(struct schedule *schedule, const struct collective *collective)
{
    report_and_answer(schedule, collective, false);
}
