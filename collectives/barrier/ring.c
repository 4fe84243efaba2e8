/* A signal goes twice round the ring of ranks, the second time by synchronous sends. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/ranks.h"

static void lap(struct schedule *schedule, const struct collective *collective,
                void (*send)(struct schedule *, struct span, int))
{
    int rank = collective->rank;
    if (rank > 0)
        schedule_receive(schedule, no_data(collective), rank - 1);
    send(schedule, no_data(collective), wrap_around(rank + 1, collective->size));
    if (rank == 0)
        schedule_receive(schedule, no_data(collective), collective->size - 1);
}

void barrier_double_ring(struct schedule *schedule, const struct collective *collective)
{
    if (collective->size == 1)
        return;
    lap(schedule, collective, schedule_send);
    lap(schedule, collective, schedule_synchronous_send);
}
