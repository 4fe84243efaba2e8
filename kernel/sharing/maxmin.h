/* kernel/sharing/maxmin.h: weighted max-min fair rates for variables that load shared constraints.
 *
 * A variable stands for `count` identical consumers, each with rate r <= cap. A constraint requires
 *     sum over its variables of count * load * r  <=  capacity.
 * All the levels r / weight rise together. A variable stops at its cap, or when a constraint that it loads is full.
 *
 * Changes are collected, and maxmin_solve repairs the rates only as far as their effect reaches.
 * Constraints and variables lie in their owners' memory. Results never depend on addresses. */
#ifndef KERNEL_SHARING_MAXMIN_H
#define KERNEL_SHARING_MAXMIN_H

#include "kernel/base/list.h"
#include "kernel/base/memory.h"

#include <stdint.h>

/* A variable with consumers is "held" at its level, or else "loose" until the next solve ends. */
struct constraint {
    double capacity;
    struct list uses; /* of the variables whose count is above 0 */
    double held_load;
    double pinned_level;
    uint32_t held;
    uint32_t pinned; /* the held variables whose bottleneck it is; they are at `pinned_level` */
    /* The filling's working state, of the loose variables. */
    double left, demand, summed_demand, top_level;
    uint32_t rising;
    bool queued, filled;
};

struct use {
    struct list node;
    struct constraint *constraint;
    struct variable *variable;
    double load;
};

struct variable {
    double weight, cap;
    double rate; /* of each consumer, as of the last solve */
    double level;
    struct constraint *bottleneck; /* a full constraint on which no level is higher; NULL if it is at its cap */
    struct use *uses;
    uint32_t use_count, count;
    bool loose, rising, recounted;
};

struct maxmin_limit {
    double level;
    struct constraint *constraint; /* or else */
    struct variable *variable;
};

/* All zeros is a solver with nothing to do. */
struct maxmin {
    ARRAY_OF(struct constraint *) constraints; /* those whose load may change */
    ARRAY_OF(struct variable *) variables;     /* the loose ones */
    ARRAY_OF(struct maxmin_limit) limits;
    size_t active; /* variables with consumers */
};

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
/* Brings the rates up to date, and reports each variable with consumers whose rate or count has changed. */
void maxmin_solve(struct maxmin *solver, void (*report)(struct variable *variable));

static inline bool maxmin_has_changes(const struct maxmin *solver)
{
    return solver->constraints.count > 0 || solver->variables.count > 0;
}

#endif
