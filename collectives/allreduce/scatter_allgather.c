/* Rabenseifner's algorithm: recursive halving leaves each rank with one part of the result, and recursive doubling
 * spreads the parts. */
#include "collectives/algorithms.h"
#include "collectives/allreduce/core.h"
#include "collectives/patterns/halving.h"

static void halve_and_double(struct schedule *schedule, const struct team *team, struct partial *partial)
{
    struct span result = team->collective->in.first;
    struct parts parts = parts_even(result.count, team->size);
    int own = halving_reduce(schedule, team, &parts, partial, NEAREST_FIRST);
    schedule_copy(schedule, parts_at(&parts, partial->value, own), parts_at(&parts, result, own));
    halving_allgather(schedule, team, &parts, result);
}

void allreduce_scatter_allgather(struct schedule *schedule, const struct collective *collective)
{
    allreduce_in_core(schedule, collective, halve_and_double);
}
