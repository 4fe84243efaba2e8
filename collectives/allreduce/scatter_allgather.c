/* Rabenseifner's algorithm: recursive halving leaves each rank with one part of the result, and recursive doubling
 * spreads the parts. The forms differ in where they cut, and in how the surplus ranks join. */
#include "collectives/algorithms.h"
#include "collectives/allreduce/core.h"
#include "collectives/patterns/halving.h"

static void halve_and_double(struct schedule *schedule, const struct team *team, struct partial *partial,
                             struct parts parts)
{
    struct span result = team->collective->in.first;
    int own = halving_reduce(schedule, team, &parts, partial, NEAREST_FIRST);
    schedule_copy(schedule, parts_at(&parts, partial->value, own), parts_at(&parts, result, own));
    halving_allgather(schedule, team, &parts, result);
}

static void on_even_parts(struct schedule *schedule, const struct team *team, struct partial *partial)
{
    halve_and_double(schedule, team, partial, parts_even(partial->value.count, team->size));
}

static void on_halves(struct schedule *schedule, const struct team *team, struct partial *partial)
{
    halve_and_double(schedule, team, partial, parts_halved(partial->value.count, team->size));
}

static void with_long_tail(struct schedule *schedule, const struct team *team, struct partial *partial)
{
    struct parts parts = parts_even(partial->value.count, team->size);
    parts.longer = 0;
    halve_and_double(schedule, team, partial, parts);
}

void allreduce_scatter_allgather(struct schedule *schedule, const struct collective *collective)
{
    allreduce_in_core(schedule, collective, 1, partial_enter_team, on_even_parts);
}

void allreduce_scatter_allgather_by_halves(struct schedule *schedule, const struct collective *collective)
{
    allreduce_in_core(schedule, collective, 0, partial_enter_team_by_halves, on_halves);
}

void allreduce_scatter_allgather_long_tail(struct schedule *schedule, const struct collective *collective)
{
    allreduce_in_core(schedule, collective, 1, partial_enter_team, with_long_tail);
}
