/* kernel/sharing/filling.h: the solver's inner step: fair levels for the loose variables, in the room that the held
 * ones leave. */
#ifndef KERNEL_SHARING_FILLING_H
#define KERNEL_SHARING_FILLING_H

#include "kernel/sharing/maxmin.h"

/* Loads and levels that differ by less than this share are taken to be equal, which ends the spread of a change. */
#define MAXMIN_TOLERANCE 1e-10

/* Sets each loose variable's level and bottleneck, and the working state of each queued constraint.
 * Every constraint that a loose variable loads must be queued. */
void filling_run(struct maxmin *solver);

static inline struct use *use_at(struct list *node)
{
    return CONTAINER_OF(node, struct use, node);
}

#endif
