/* kernel/resource/convoy.h: activities that all advance at one rate: the computations of a host, the flows of a path.
 *
 * The convoy counts the work done by each member since it was last empty, and a member knows the count at which
 * it ends. So members keep their order when the rate changes, a change costs O(1), and only the first has an event. */
#ifndef KERNEL_RESOURCE_CONVOY_H
#define KERNEL_RESOURCE_CONVOY_H

#include "kernel/base/agenda.h"
#include "kernel/resource/timeline.h"

/* It lies inside its owner, which must live until `finish` is called. */
struct activity {
    void (*finish)(struct activity *activity);
    double end_work;
    uint64_t order;
    struct activity *child, *sibling; /* a pairing heap */
    struct activity *before;          /* its parent if it is the first child, and otherwise its elder sibling */
};

/* All zeros but `due.fire`, which calls convoy_take_finished, is the empty convoy. */
struct convoy {
    struct event due;
    struct timeline *pace; /* a factor on the rate, or NULL. Its changes cost no event. */
    double rate, work;
    double work_time; /* when `work` was counted: a date, or the integral of the pace up to it */
    struct activity *first;
    uint32_t count;
};

/* After any of these, call convoy_set_rate before the clock moves, unless the convoy is empty. */
void convoy_add(struct convoy *convoy, struct agenda *agenda, struct activity *activity, double work);
/* Removes the members that end now, and returns them in order for activities_finish. */
struct activity *convoy_take_finished(struct convoy *convoy, struct agenda *agenda);
/* Removes a member without finishing it, and returns the work that it had left. */
double convoy_remove(struct convoy *convoy, struct agenda *agenda, struct activity *activity);

double convoy_work_left(struct convoy *convoy, const struct agenda *agenda, const struct activity *activity);
/* Needs a member. At a rate of 0 the convoy stands still. */
void convoy_set_rate(struct convoy *convoy, struct agenda *agenda, double rate);
/* For one with no pace, while something else keeps its time. The work is what its first member has left. */
double convoy_halt(struct convoy *convoy, struct agenda *agenda);
void convoy_resume(struct convoy *convoy, const struct agenda *agenda, double left, double rate);
void activities_finish(struct activity *first);

#endif
