/* ceil(log2 P) rounds. In round k a rank signals the one 2^k above it, and hears from the one 2^k below. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/ranks.h"

void barrier_dissemination(struct schedule *schedule, const struct collective *collective)
{
    int rank = collective->rank;
    int size = collective->size;
    for (int distance = 1; distance < size; distance *= 2) {
        schedule_exchange(schedule, no_data(collective), wrap_around(rank + distance, size), no_data(collective),
                          wrap_around(rank - distance, size));
        schedule_recycle(schedule, NO_STEP);
    }
}
