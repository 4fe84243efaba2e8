/* collectives/patterns/levels.h: a collective on the ranks of one node, or on the leaders of all nodes.
 * Any algorithm can build it: it sees a communicator of those ranks alone. */
#ifndef COLLECTIVES_PATTERNS_LEVELS_H
#define COLLECTIVES_PATTERNS_LEVELS_H

#include "collectives/nodes.h"
#include "collectives/patterns/phases.h"

struct level_view {
    struct collective collective;
    const int *ranks; /* those of the whole collective that its own stand for; NULL if they are the same */
};

/* This rank's node, in which the leader is rank 0. */
struct level_view level_within(const struct collective *whole);
/* For a leader. Its rank there is its node. */
struct level_view level_across(const struct collective *whole);

static inline bool level_leads(const struct collective *whole)
{
    return node_position(whole->nodes, whole->rank) == 0;
}

/* `phase` is the level's collective, or was made from it. */
void level_build(struct schedule *schedule, const struct level_view *level, schedule_builder *build,
                 struct collective phase);

static inline void level_bcast(struct schedule *schedule, const struct level_view *level, schedule_builder *build,
                               struct span data, int root)
{
    level_build(schedule, level, build, phase_of_bcast(&level->collective, data, root));
}

static inline void level_reduce(struct schedule *schedule, const struct level_view *level, schedule_builder *build,
                                struct span operand, struct span result, int root)
{
    level_build(schedule, level, build, phase_of_reduce(&level->collective, operand, result, root));
}

#endif
