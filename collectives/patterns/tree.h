/* collectives/patterns/tree.h: the binomial tree on a team, rooted at member 0.
 *
 * A member's subtree is the members that start at itself. Its children are at the distances 1, 2, 4... within it. */
#ifndef COLLECTIVES_PATTERNS_TREE_H
#define COLLECTIVES_PATTERNS_TREE_H

#include "collectives/patterns/team.h"

static inline int tree_parent(const struct team *team)
{
    return team->me & (team->me - 1);
}

/* The number of members in the subtree of `member`, itself included. */
static inline int tree_members(const struct team *team, int member)
{
    return member == 0 ? team->size : lesser_of(member & -member, team->size - member);
}

/* The distance to this member's farthest child; 0 in a leaf. */
static inline int tree_farthest_child(const struct team *team)
{
    int descendants = tree_members(team, team->me) - 1;
    return descendants > 0 ? power_of_two_within(descendants) : 0;
}

/* The parts of the members of a subtree, in order; that of its top is part `own` of the vector. */
struct subtree {
    struct span vector;
    struct parts parts;
    int own;
};

/* For a team counted from the root: `all` at the root, `block` itself in a leaf, and scratch in between. */
struct subtree tree_blocks(struct schedule *schedule, const struct team *team, const struct blocks *all,
                           struct span block);
void tree_scatter(struct schedule *schedule, const struct team *team, const struct subtree *subtree);
void tree_gather(struct schedule *schedule, const struct team *team, const struct subtree *subtree);

#endif
