/* kernel/sharing/maxmin.h: weighted max-min fair rates for variables that load shared constraints.
 *
 * A variable stands for `count` identical consumers, each with rate r <= cap. A constraint requires
 *     sum over its variables of count * load * r  <=  capacity.
 * All the levels r / weight rise together. A variable stops at its cap, or when a constraint that it loads is full.
 * That constraint then "pins" it, and all that it pins have one level. The others "pass" through it.
 *
 * Changes are collected, and maxmin_solve follows them from one full constraint to the next, as far as they reach.
 * It reports a new level once, however many variables have it.
 * Constraints and variables lie in their owners' memory. Results never depend on addresses. */
#ifndef KERNEL_SHARING_MAXMIN_H
#define KERNEL_SHARING_MAXMIN_H

#include "kernel/base/list.h"
#include "kernel/base/memory.h"

#include <stdint.h>

struct constraint {
    double capacity;
    double booked;       /* no less than the load of those that pass: see gauge.h */
    struct list passing; /* their uses */
    struct gauge *gauge; /* NULL while it is sure not to be full */
};

/* The exact account of a constraint that is full, or may be. Others read only `level`. */
struct gauge {
    double passing_load;
    double least_load, most_load; /* of those that pass, between which the level holds */
    double top_passing;           /* none passes at a higher level */
    double level;                 /* infinite if it pins nothing */
    /* While it awaits review, its level will be at least `bound`, less `fall` for each unit of load added. */
    double bound, fall;
    uint32_t position; /* in the queue, or 0 */
    bool is_surveyed;  /* `bound` is exact: no load has changed since it was worked out */
    bool listed, changed;
    double capacity;
    double passing_demand; /* the load of those that pass, at level 1 */
    double demand;         /* and of those that it pins */
    double lowest_cap;     /* none of them has a cap at a lower level */
    double ceiling;
    struct spill *spills;
    uint32_t spill_count, merged_count, spill_room;
    uint32_t slot; /* among the spills that are being merged */
    struct constraint *constraint;
    struct list pinned;
};

struct use {
    struct list node;
    struct constraint *constraint;
    struct variable *variable;
    double load;
};

struct variable {
    struct gauge *bottleneck; /* that pins it; NULL if it is at its cap */
    double cap_level;         /* lower than the cap implies, if it could fill a constraint by itself */
    double weight, cap;
    struct use *uses;
    uint32_t count;
    uint32_t use_count : 31, moved : 1;
};

struct maxmin_observer {
    /* A variable with consumers has changed its count or its bottleneck. These reports come first. */
    void (*move)(struct variable *variable);
    /* A gauge has changed its level, or what it pins. */
    void (*change)(struct gauge *gauge);
    /* A gauge starts a block of this size. The rest is the observer's: zeros at first, and kept when it is used again.
     */
    size_t gauge_bytes;
};

struct maxmin_turn {
    double level;
    struct gauge *gauge;
};

struct maxmin_claim {
    double level, demand;
};

struct maxmin {
    double tolerance;
    struct maxmin_observer observer;
    ARRAY_OF(struct variable *) moved;
    ARRAY_OF(struct gauge *) listed; /* touched since the last solve */
    ARRAY_OF(struct maxmin_turn) queue;
    ARRAY_OF(struct maxmin_claim) claims;
    ARRAY_OF(struct gauge *) gauges, spare_gauges;
    bool is_solving;
};

/* A level stays as it is while it is right to within `tolerance`, as a share of itself. That is taken to be at least
 * 1e-10. */
void maxmin_init(struct maxmin *solver, double tolerance, struct maxmin_observer observer);
/* Its constraints need constraint_init before they serve another. */
void maxmin_destroy(struct maxmin *solver);
/* The capacity may be changed later, if all its variables leave the system and come back before the next solve. */
void constraint_init(struct constraint *constraint, double capacity);

/* Starts with no consumer. Needs weight > 0, and a finite cap > 0. `uses` is room for all that it will load. */
void variable_init(struct variable *variable, double weight, double cap, struct use *uses);
/* Likewise for one that has been in the system, and may be still: it forgets its loads. Needs count == 0. */
void variable_reset(struct variable *variable, double weight, double cap);
/* Needs count == 0 and load > 0. Loads on one constraint add up. */
void variable_add_load(struct variable *variable, struct constraint *constraint, double load);

/* At 0 the variable leaves the system, and may be freed after the next solve. */
void maxmin_set_count(struct maxmin *solver, struct variable *variable, uint32_t count);
/* Brings the levels up to date, and tells the observer. */
void maxmin_solve(struct maxmin *solver);

static inline bool maxmin_has_changes(const struct maxmin *solver)
{
    return solver->listed.count > 0 || solver->moved.count > 0;
}

/* Its rate is its weight times this. */
static inline double variable_level(const struct variable *variable)
{
    return variable->bottleneck ? variable->bottleneck->level : variable->cap_level;
}

#endif
