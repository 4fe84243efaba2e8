/* In round k a rank swaps a signal with the rank whose number differs in bit k. Each rank beyond the largest power of
 * two reports to the one that far below it, and is released by a synchronous send. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/ranks.h"

void barrier_doubling(struct schedule *schedule, const struct collective *collective)
{
    struct span signal = no_data(collective);
    int rank = collective->rank;
    int core = power_of_two_within(collective->size);
    if (rank >= core) {
        schedule_exchange(schedule, signal, rank - core, signal, rank - core);
        return;
    }
    bool has_guest = rank < collective->size - core;
    if (has_guest)
        schedule_receive(schedule, signal, rank + core);
    for (int distance = 1; distance < core; distance *= 2)
        schedule_exchange(schedule, signal, rank ^ distance, signal, rank ^ distance);
    if (has_guest)
        schedule_synchronous_send(schedule, signal, rank + core);
}
