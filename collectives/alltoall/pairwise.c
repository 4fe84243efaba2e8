/* P - 1 steps of one send and one receive. These serve an allgather too, where every peer gets the same block. */
#include "collectives/algorithms.h"
#include "collectives/patterns/outbox.h"
#include "collectives/patterns/ranks.h"

static void in_steps(struct schedule *schedule, const struct collective *collective, bool in_pairs)
{
    struct outbox outbox = outbox_open(schedule, collective);
    int rank = collective->rank;
    for (int step = 1; step < collective->size; step++) {
        int destination = in_pairs ? rank ^ step : wrap_around(rank + step, collective->size);
        int source = in_pairs ? destination : wrap_around(rank - step, collective->size);
        schedule_exchange(schedule, outbox_block(&outbox, destination), destination, block_at(&collective->in, source),
                          source);
        schedule_recycle(schedule, NO_STEP);
    }
}

void alltoall_shifted(struct schedule *schedule, const struct collective *collective)
{
    in_steps(schedule, collective, false);
}

void alltoall_pairwise(struct schedule *schedule, const struct collective *collective)
{
    in_steps(schedule, collective, is_power_of_two(collective->size));
}
