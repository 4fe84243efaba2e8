/* kernel/sharing/gauge.h: the solver's accounts of load. For this folder only.
 *
 * What a gauge pins is booked on the other constraints at its `ceiling`, somewhat above its level. So a constraint
 * whose bookings fit its capacity need not hear of each change of that level, and has no gauge. One that has a gauge
 * must: a "spill" is the load that the variables of one gauge put on another, and a change of level costs one step a
 * spill. While the solver is at work, these functions queue every gauge whose level they put in doubt. */
#ifndef KERNEL_SHARING_GAUGE_H
#define KERNEL_SHARING_GAUGE_H

#include "kernel/sharing/queue.h"

/* Figures that differ by less than this share are the same but for rounding. */
#define LEAST_TOLERANCE 1e-10

static inline struct use *use_at(struct list *node)
{
    return CONTAINER_OF(node, struct use, node);
}

/* The load of a use, at level 1. */
static inline double use_demand(const struct use *use)
{
    return use->variable->count * use->variable->weight * use->load;
}

/* These put a variable's loads on its constraints, and take them off. */
void variable_enter(struct maxmin *solver, struct variable *variable);
void variable_leave(struct maxmin *solver, struct variable *variable);
/* NULL leaves it at its cap. */
void variable_move(struct maxmin *solver, struct variable *variable, struct gauge *bottleneck);

/* For one that is under review. */
void gauge_set_level(struct maxmin *solver, struct gauge *gauge, double level);
/* Notes between which loads its level holds. */
void gauge_set_margins(const struct maxmin *solver, struct gauge *gauge);
/* Queues one that is not in the queue, if its level is in doubt. */
void gauge_check(struct maxmin *solver, struct gauge *gauge);
/* Takes it from its constraint, if that is now far from full. */
void gauge_close_if_slack(struct maxmin *solver, struct gauge *gauge);
void gauge_free(const struct maxmin *solver, struct gauge *gauge);

#endif
