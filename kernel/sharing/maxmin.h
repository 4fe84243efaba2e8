/* kernel/sharing/maxmin.h: weighted max-min fair rates for variables that load shared constraints.
 *
 * A variable stands for `count` identical consumers, each with rate r <= cap. A constraint requires
 *     sum over its variables of count * load * r  <=  capacity.
 * All the r / weight rise together. A variable stops at its cap, or when a constraint that it loads is full.
 *
 * Changes are collected, and maxmin_solve redoes only the connected components that they touch.
 * Constraints and variables lie in their owners' memory. Results never depend on addresses. */
#ifndef KERNEL_SHARING_MAXMIN_H
#define KERNEL_SHARING_MAXMIN_H

#include "kernel/base/list.h"
#include "kernel/base/memory.h"

#include <stdint.h>

struct constraint {
    double capacity;
    struct list uses; /* of the variables whose count is above 0 */
    /* The solver's working state. */
    double left, demand, summed_demand;
    uint32_t rising;
    bool queued;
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
    struct use *uses;
    uint32_t use_count, count;
    /* The solver's working state. */
    bool queued, rising, changed;
};

struct maxmin_limit {
    double level;
    struct constraint *constraint; /* or else */
    struct variable *variable;
};

/* All zeros is a solver with nothing to do. */
struct maxmin {
    ARRAY_OF(struct constraint *) constraints;
    ARRAY_OF(struct variable *) variables;
    ARRAY_OF(struct maxmin_limit) limits;
};

void maxmin_destroy(struct maxmin *solver);
void constraint_init(struct constraint *constraint, double capacity);

/* Starts with no consumer. Needs weight > 0, and a finite cap > 0. `uses` is room for all that it will load. */
void variable_init(struct variable *variable, double weight, double cap, struct use *uses);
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
