#include "collectives/patterns/tree.h"

#include "collectives/patterns/blocks.h"

struct subtree tree_blocks(struct schedule *schedule, const struct team *team, const struct blocks *all,
                           struct span block)
{
    int members = tree_members(team, team->me);
    struct span vector = block;
    if (team->me == 0)
        vector = blocks_joined(all, members);
    else if (members > 1)
        vector = byte_scratch(schedule, team->collective, span_bytes(block) * (size_t)members);
    return (struct subtree){vector, parts_even(vector.count, members), team->me == 0 ? team->origin : 0};
}

/* The parts for the subtree of the member at `distance`. */
static struct arc branch(const struct team *team, const struct subtree *subtree, int distance)
{
    int members = tree_members(team, team->me + distance);
    return parts_arc(&subtree->parts, subtree->vector, subtree->own + distance, members);
}

void tree_scatter(struct schedule *schedule, const struct team *team, const struct subtree *subtree)
{
    if (team->me != 0)
        team_receive(schedule, team, branch(team, subtree, 0), tree_parent(team));
    for (int distance = tree_farthest_child(team); distance > 0; distance /= 2)
        team_send(schedule, team, branch(team, subtree, distance), team->me + distance);
}

void tree_gather(struct schedule *schedule, const struct team *team, const struct subtree *subtree)
{
    for (int distance = 1; distance < tree_members(team, team->me); distance *= 2)
        team_receive(schedule, team, branch(team, subtree, distance), team->me + distance);
    if (team->me != 0)
        team_send(schedule, team, branch(team, subtree, 0), tree_parent(team));
}
