/* Signals go up a binomial tree to rank 0, and down again. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/tree.h"

void barrier_binomial(struct schedule *schedule, const struct collective *collective)
{
    struct team team = team_from(collective, 0);
    struct subtree signals = {no_data(collective), parts_even(0, team.size), team.me};
    tree_gather(schedule, &team, &signals);
    tree_scatter(schedule, &team, &signals);
}
