/* collectives/patterns/shapes.h: the trees that segments flow through, as one member of a team sees them.
 * The top is member 0, unless a shape says otherwise. */
#ifndef COLLECTIVES_PATTERNS_SHAPES_H
#define COLLECTIVES_PATTERNS_SHAPES_H

#include "collectives/patterns/team.h"

/* These are ranks, not members. */
struct family {
    int parent; /* NO_MEMBER at the top */
    int count;
    int *children; /* in the order that they are served */
};

typedef struct family tree_shape(struct schedule *schedule, const struct team *team);

/* As many chains of consecutive members as the tuning's `fanout`, the longer ones first. */
tree_shape shape_chains;
/* Filled level by level. The children of a level's members are first all their first ones, then all their second. */
tree_shape shape_binary;
/* The top is the last member. A member's subtree is the members just below it, and its nearer half comes first. */
tree_shape shape_ordered_binary;
/* A member's parent lacks its highest bit. The nearest child comes first, and has the largest subtree. */
tree_shape shape_spread_binomial;
/* A member's parent lacks its lowest digit in the tuning's `radix`. The children with the largest subtrees come first,
 * or in the second form last. */
tree_shape shape_knomial, shape_knomial_upwards;

#endif
