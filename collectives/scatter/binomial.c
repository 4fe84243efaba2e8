/* Equal blocks go down a binomial tree, by blocking sends, to the farthest child first. */
#include "collectives/algorithms.h"
#include "collectives/patterns/tree.h"

void scatter_binomial(struct schedule *schedule, const struct collective *collective)
{
    struct team team = team_from(collective, collective->root);
    struct subtree subtree = tree_blocks(schedule, &team, &collective->out, collective->in.first);
    tree_scatter(schedule, &team, &subtree);
    if (!collective->in_place)
        schedule_copy(schedule, parts_at(&subtree.parts, subtree.vector, subtree.own), collective->in.first);
}
