/* Progressive filling. The level is rate / weight, common to all the variables that still rise. Each constraint
 * fills at the level left / demand, which only grows as variables stop; so the heap of limits is corrected lazily,
 * when a stale entry reaches its top. */
#include "kernel/sharing/maxmin.h"

#include <math.h>
#include <stdlib.h>

/* Levels and rates this close are the same but for rounding. */
static const double ROUNDING = 1e-13;
/* A demand that subtraction has cut to this share of its sum has lost too many digits. */
static const double CANCELLATION = 1e-4;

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
    constraint->left = constraint->capacity;
    constraint->demand = 0;
    constraint->rising = 0;
    ARRAY_PUSH(solver->constraints, constraint);
}

static inline void queue_variable(struct maxmin *solver, struct variable *variable)
{
    if (variable->queued)
        return;
    variable->queued = true;
    ARRAY_PUSH(solver->variables, variable);
}

void maxmin_set_count(struct maxmin *solver, struct variable *variable, uint32_t count)
{
    struct use *end = variable->uses + variable->use_count;
    if (variable->count == 0 && count > 0) {
        for (struct use *use = variable->uses; use < end; use++)
            list_append(&use->constraint->uses, &use->node);
    } else if (variable->count > 0 && count == 0) {
        for (struct use *use = variable->uses; use < end; use++) {
            list_remove(&use->node);
            if (!list_is_empty(&use->constraint->uses))
                queue_constraint(solver, use->constraint);
        }
    }
    variable->count = count;
    variable->changed = true;
    if (count > 0)
        queue_variable(solver, variable);
}

static struct use *use_at(struct list *node)
{
    return CONTAINER_OF(node, struct use, node);
}

static void add_limit(struct maxmin *solver, struct maxmin_limit limit)
{
    ARRAY_PUSH(solver->limits, limit);
}

static void enter_variable(struct maxmin *solver, struct variable *variable)
{
    double weight = variable->count * variable->weight;
    double at_cap = variable->count * variable->cap;
    bool cap_can_bind = true;
    variable->rising = true;
    for (struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        struct constraint *constraint = use->constraint;
        queue_constraint(solver, constraint);
        constraint->demand += weight * use->load;
        constraint->rising++;
        if (at_cap * use->load >= constraint->capacity)
            cap_can_bind = false;
    }
    if (cap_can_bind)
        add_limit(solver, (struct maxmin_limit){variable->cap / variable->weight, NULL, variable});
}

/* Extends the two queues to the whole of their components, and sums each constraint's demand. */
static void collect_components(struct maxmin *solver)
{
    size_t next_variable = 0;
    size_t next_constraint = 0;
    while (next_variable < solver->variables.count || next_constraint < solver->constraints.count) {
        while (next_variable < solver->variables.count) {
            struct variable *variable = solver->variables.items[next_variable++];
            if (variable->count > 0)
                enter_variable(solver, variable);
        }
        while (next_constraint < solver->constraints.count) {
            struct list *uses = &solver->constraints.items[next_constraint++]->uses;
            for (struct list *node = uses->next; node != uses; node = node->next)
                queue_variable(solver, use_at(node)->variable);
        }
    }
}

static void sift_down(struct maxmin_limit *heap, size_t count, size_t index)
{
    struct maxmin_limit limit = heap[index];
    for (size_t child = 2 * index + 1; child < count; child = 2 * index + 1) {
        child += child + 1 < count && heap[child + 1].level < heap[child].level;
        if (heap[child].level >= limit.level)
            break;
        heap[index] = heap[child];
        index = child;
    }
    heap[index] = limit;
}

static void build_limits(struct maxmin *solver)
{
    for (size_t i = 0; i < solver->constraints.count; i++) {
        struct constraint *constraint = solver->constraints.items[i];
        constraint->queued = false;
        constraint->summed_demand = constraint->demand;
        if (constraint->rising > 0)
            add_limit(solver, (struct maxmin_limit){constraint->left / constraint->demand, constraint, NULL});
    }
    solver->constraints.count = 0;
    for (size_t i = solver->limits.count / 2; i-- > 0;)
        sift_down(solver->limits.items, solver->limits.count, i);
}

static inline void set_rate(struct variable *variable, double rate)
{
    if (fabs(rate - variable->rate) > ROUNDING * rate) {
        variable->rate = rate;
        variable->changed = true;
    }
}

static inline void stop_variable(struct variable *variable, double level)
{
    double weight = variable->count * variable->weight;
    variable->rising = false;
    set_rate(variable, level * variable->weight);
    for (struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        double demand = weight * use->load;
        use->constraint->left -= demand * level;
        use->constraint->demand -= demand;
        use->constraint->rising--;
    }
}

static double fill_level(struct constraint *constraint)
{
    if (constraint->demand < CANCELLATION * constraint->summed_demand) {
        constraint->demand = 0;
        for (struct list *node = constraint->uses.next; node != &constraint->uses; node = node->next) {
            const struct variable *variable = use_at(node)->variable;
            if (variable->rising)
                constraint->demand += variable->count * variable->weight * use_at(node)->load;
        }
        constraint->summed_demand = constraint->demand;
    }
    return constraint->left / constraint->demand;
}

static void fill(struct maxmin *solver)
{
    struct maxmin_limit *heap = solver->limits.items;
    size_t count = solver->limits.count;
    while (count > 0) {
        struct constraint *constraint = heap[0].constraint;
        if (!constraint) {
            if (heap[0].variable->rising)
                stop_variable(heap[0].variable, heap[0].level);
        } else if (constraint->rising > 0) {
            double level = fill_level(constraint);
            if (level > heap[0].level * (1 + ROUNDING)) {
                heap[0].level = level;
                sift_down(heap, count, 0);
                continue;
            }
            for (struct list *node = constraint->uses.next; constraint->rising > 0; node = node->next)
                if (use_at(node)->variable->rising)
                    stop_variable(use_at(node)->variable, heap[0].level);
        }
        heap[0] = heap[--count];
        sift_down(heap, count, 0);
    }
    solver->limits.count = 0;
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
    for (struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        if (use->node.next != use->node.previous)
            return false;
        if (total * use->load > use->constraint->capacity)
            total = use->constraint->capacity / use->load;
    }
    set_rate(variable, total / variable->count);
    return true;
}

void maxmin_solve(struct maxmin *solver, void (*report)(struct variable *variable))
{
    if (!solve_if_alone(solver)) {
        collect_components(solver);
        build_limits(solver);
        fill(solver);
    }
    for (size_t i = 0; i < solver->variables.count; i++) {
        struct variable *variable = solver->variables.items[i];
        if (variable->changed && variable->count > 0)
            report(variable);
        variable->queued = false;
        variable->changed = false;
    }
    solver->variables.count = 0;
}
