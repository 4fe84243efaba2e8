/* kernel/engine/pacing.h: learns whether a round is worth waking the helpers for.
 *
 * What a turn costs depends on the size of its round as much as on how it is run, so each doubling of size keeps its
 * own running cost of a turn, alone and shared. A round goes the cheaper way. The other is tried now and then, and
 * ever more rarely while it keeps losing. Costs are in the processor's ticks. */
#ifndef KERNEL_ENGINE_PACING_H
#define KERNEL_ENGINE_PACING_H

#include "kernel/engine/roster.h"

#include <stdbool.h>

struct pace {
    double costs[2]; /* by whether it was shared; 0 until measured */
    uint32_t since_trial, trial_gap;
};

/* All zeros knows nothing. */
struct pacing {
    struct pace by_size[ROSTER_SIZE_CLASSES];
};

bool pacing_shares(const struct pacing *pacing, uint32_t size);
void pacing_learn(struct pacing *pacing, uint32_t size, bool shared, double ticks);

#endif
