/* Whole vectors go up a binomial tree. Only a tree counted from rank 0 keeps rank order, so for an operation that
 * does not commute the result forms there, and is then sent to the root. */
#include "collectives/algorithms.h"
#include "collectives/patterns/partial.h"
#include "collectives/patterns/tree.h"

void reduce_binomial(struct schedule *schedule, const struct collective *collective)
{
    bool is_root = collective->rank == collective->root;
    struct team team = team_from(collective, collective->commutative ? collective->root : 0);
    struct partial partial = partial_begin(collective->out.first, is_root ? collective->in.first : NO_BUFFER);
    for (int distance = 1; distance < tree_members(&team, team.me); distance *= 2)
        partial_receive(schedule, &partial, team_rank(&team, team.me + distance), false);

    if (team.me != 0)
        schedule_send(schedule, partial.value, team_rank(&team, tree_parent(&team)));
    else if (is_root)
        schedule_copy(schedule, partial.value, collective->in.first);
    else
        schedule_send(schedule, partial.value, collective->root);
    if (is_root && team.me != 0)
        schedule_receive(schedule, collective->in.first, team.origin);
}
