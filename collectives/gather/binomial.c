/* Equal blocks go up a binomial tree. A rank hears from its nearest child first. */
#include "collectives/algorithms.h"
#include "collectives/patterns/tree.h"

void gather_binomial(struct schedule *schedule, const struct collective *collective)
{
    struct team team = team_from(collective, collective->root);
    struct subtree subtree = tree_blocks(schedule, &team, &collective->in, collective->out.first);
    if (!collective->in_place)
        schedule_copy(schedule, collective->out.first, parts_at(&subtree.parts, subtree.vector, subtree.own));
    tree_gather(schedule, &team, &subtree);
}
