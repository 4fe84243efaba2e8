/* kernel/resource/timeline.h: one resource's way through a profile: its value at any date, and the integral of that.
 * Each answer is a binary search. A stochastic profile is drawn as far as it is asked about, and its past is forgotten:
 * a date earlier than one given before is taken as that one. */
#ifndef KERNEL_RESOURCE_TIMELINE_H
#define KERNEL_RESOURCE_TIMELINE_H

#include "kernel/resource/profile.h"

#include <stdint.h>

struct timeline {
    const struct profile *profile; /* NULL if the value never changes */
    double initial;                /* the value before the profile's first */
    struct drawing *drawing;
};

/* The profile must outlive the timeline. `seed` and the profile's kind choose the stream of random numbers. */
void timeline_init(struct timeline *timeline, const struct profile *profile, double initial, uint64_t seed);
void timeline_destroy(struct timeline *timeline);

double timeline_value(struct timeline *timeline, double date);
/* The first date after `date` at which the profile gives a value, or INFINITY. */
double timeline_next_change(struct timeline *timeline, double date);
/* From 0 to `date`. */
double timeline_integral(struct timeline *timeline, double date);
/* The first date at which the integral is that much, or INFINITY. */
double timeline_reach(struct timeline *timeline, double integral);

/* Whether a value of 0 may be followed by another. */
static inline bool timeline_may_rise(const struct timeline *timeline)
{
    return timeline->profile && timeline->profile->is_ever_positive;
}

#endif
