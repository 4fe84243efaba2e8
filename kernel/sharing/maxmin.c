/* Repair. Rates are max-min fair exactly when every variable is at its cap, or has a bottleneck: a full constraint
 * on which no level is higher than its own. So a change sets a few variables loose, those are filled with the others
 * held, and any held one that now stands in the way of that rule is set loose too, until none is left. */
#include "kernel/sharing/filling.h"

#include <math.h>
#include <stdlib.h>

/* A rate that moves by less than this share is not worth reporting. */
static const double UNCHANGED = 1e-13;

void maxmin_destroy(struct maxmin *solver)
{
    free(solver->constraints.items);
    free(solver->variables.items);
    free(solver->limits.items);
    *solver = (struct maxmin){0};
}

void constraint_init(struct constraint *constraint, double capacity)
{
    *constraint = (struct constraint){.capacity = capacity};
    list_init(&constraint->uses);
}

void variable_init(struct variable *variable, double weight, double cap, struct use *uses)
{
    *variable = (struct variable){.weight = weight, .cap = cap, .uses = uses};
}

void variable_reset(struct variable *variable, double weight, double cap)
{
    variable->weight = weight;
    variable->cap = cap;
    variable->use_count = 0;
}

void variable_add_load(struct variable *variable, struct constraint *constraint, double load)
{
    for (uint32_t i = 0; i < variable->use_count; i++) {
        if (variable->uses[i].constraint == constraint) {
            variable->uses[i].load += load;
            return;
        }
    }
    variable->uses[variable->use_count++] = (struct use){.constraint = constraint, .variable = variable, .load = load};
}

static inline void queue_constraint(struct maxmin *solver, struct constraint *constraint)
{
    if (constraint->queued)
        return;
    constraint->queued = true;
    ARRAY_PUSH(solver->constraints, constraint);
}

static inline double total_rate(const struct variable *variable)
{
    return variable->count * variable->weight * variable->level;
}

static inline void withdraw(struct variable *variable)
{
    double total = total_rate(variable);
    for (struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        struct constraint *constraint = use->constraint;
        constraint->held--;
        constraint->held_load = constraint->held > 0 ? constraint->held_load - total * use->load : 0;
    }
    if (variable->bottleneck)
        variable->bottleneck->pinned--;
}

static inline void hold(struct variable *variable)
{
    double total = total_rate(variable);
    for (struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        use->constraint->held++;
        use->constraint->held_load += total * use->load;
    }
    if (variable->bottleneck) {
        variable->bottleneck->pinned++;
        variable->bottleneck->pinned_level = variable->level;
    }
}

static inline void list_as_loose(struct maxmin *solver, struct variable *variable)
{
    variable->loose = true;
    ARRAY_PUSH(solver->variables, variable);
}

static void queue_constraints_of(struct maxmin *solver, const struct variable *variable)
{
    for (const struct use *use = variable->uses; use < variable->uses + variable->use_count; use++)
        queue_constraint(solver, use->constraint);
}

static void set_loose(struct maxmin *solver, struct variable *variable)
{
    withdraw(variable);
    list_as_loose(solver, variable);
    queue_constraints_of(solver, variable);
}

void maxmin_set_count(struct maxmin *solver, struct variable *variable, uint32_t count)
{
    struct use *end = variable->uses + variable->use_count;
    if (variable->count > 0 && !variable->loose)
        withdraw(variable);
    if (variable->count == 0 && count > 0) {
        for (struct use *use = variable->uses; use < end; use++)
            list_append(&use->constraint->uses, &use->node);
        solver->active++;
    } else if (variable->count > 0 && count == 0) {
        for (struct use *use = variable->uses; use < end; use++) {
            list_remove(&use->node);
            if (use->constraint->pinned > 0)
                queue_constraint(solver, use->constraint);
        }
        solver->active--;
    }
    variable->count = count;
    variable->recounted = true;
    if (count > 0 && !variable->loose)
        list_as_loose(solver, variable);
}

/* Sets loose the held variables above `ceiling`, and those that it pins if `unpins`. */
static void loosen_on(struct maxmin *solver, struct constraint *constraint, bool unpins, double ceiling)
{
    double held_load = 0; /* summed afresh, so that rounding does not build up */
    for (struct list *node = constraint->uses.next; node != &constraint->uses; node = node->next) {
        struct variable *variable = use_at(node)->variable;
        if (variable->loose)
            continue;
        if (variable->level > ceiling || (unpins && variable->bottleneck == constraint))
            set_loose(solver, variable);
        else
            held_load += total_rate(variable) * use_at(node)->load;
    }
    constraint->held_load = held_load;
}

/* A full constraint whose load changes is sure to move the variables that it pins. */
static void loosen_around_changes(struct maxmin *solver)
{
    for (size_t i = 0; i < solver->variables.count; i++)
        if (solver->variables.items[i]->count > 0)
            queue_constraints_of(solver, solver->variables.items[i]);
    for (size_t i = 0, changed = solver->constraints.count; i < changed; i++)
        if (solver->constraints.items[i]->pinned > 0)
            loosen_on(solver, solver->constraints.items[i], true, INFINITY);
}

/* Returns whether there was any. */
static bool loosen_unfair(struct maxmin *solver)
{
    size_t were_loose = solver->variables.count;
    for (size_t i = 0, filled = solver->constraints.count; i < filled; i++) {
        struct constraint *constraint = solver->constraints.items[i];
        bool unpins =
            constraint->pinned > 0 && (constraint->left > MAXMIN_TOLERANCE * constraint->capacity ||
                                       constraint->top_level > constraint->pinned_level * (1 + MAXMIN_TOLERANCE));
        if (unpins || (constraint->filled && constraint->held > 0))
            loosen_on(solver, constraint, unpins,
                      constraint->filled ? constraint->top_level * (1 + MAXMIN_TOLERANCE) : INFINITY);
    }
    return solver->variables.count > were_loose;
}

static void loosen_components(struct maxmin *solver)
{
    for (size_t i = 0; i < solver->constraints.count; i++)
        if (solver->constraints.items[i]->held > 0)
            loosen_on(solver, solver->constraints.items[i], true, -INFINITY);
}

static void repair(struct maxmin *solver)
{
    loosen_around_changes(solver);
    size_t work = 0;
    do {
        /* Once repair has cost as much as starting again would, it starts again. */
        if (work > solver->active)
            loosen_components(solver);
        filling_run(solver);
        work += solver->variables.count;
    } while (loosen_unfair(solver));
    for (size_t i = 0; i < solver->constraints.count; i++)
        solver->constraints.items[i]->queued = false;
    solver->constraints.count = 0;
}

/* The common case on a quiet network: the one change is a variable that shares nothing. */
static bool solve_if_alone(struct maxmin *solver)
{
    if (solver->variables.count != 1 || solver->constraints.count != 0)
        return false;
    struct variable *variable = solver->variables.items[0];
    if (variable->count == 0)
        return true;
    double total = variable->count * variable->cap;
    variable->bottleneck = NULL;
    for (struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        if (use->constraint->held > 0)
            return false;
        if (total * use->load > use->constraint->capacity) {
            total = use->constraint->capacity / use->load;
            variable->bottleneck = use->constraint;
        }
    }
    variable->level = total / (variable->count * variable->weight);
    return true;
}

void maxmin_solve(struct maxmin *solver, void (*report)(struct variable *variable))
{
    if (!solve_if_alone(solver))
        repair(solver);
    for (size_t i = 0; i < solver->variables.count; i++) {
        struct variable *variable = solver->variables.items[i];
        double rate = variable->level * variable->weight;
        variable->loose = false;
        if (variable->count == 0)
            continue;
        hold(variable);
        if (variable->recounted || fabs(rate - variable->rate) > UNCHANGED * rate) {
            variable->rate = rate;
            variable->recounted = false;
            report(variable);
        }
    }
    solver->variables.count = 0;
}
