/* The whole buffer goes down a binomial tree, by blocking sends, to the farthest child first. */
#include "collectives/algorithms.h"
#include "collectives/patterns/tree.h"

void bcast_binomial(struct schedule *schedule, const struct collective *collective)
{
    struct team team = team_from(collective, collective->root);
    if (team.me != 0)
        schedule_receive(schedule, collective->in.first, team_rank(&team, tree_parent(&team)));
    for (int distance = tree_farthest_child(&team); distance > 0; distance /= 2)
        schedule_send(schedule, collective->in.first, team_rank(&team, team.me + distance));
}
