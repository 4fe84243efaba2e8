/* Progressive filling. Each constraint fills at the level left / demand, which only grows as variables stop; so the
 * heap of limits is corrected lazily, when a stale entry reaches its top. */
#include "kernel/sharing/filling.h"

/* Levels this close are the same but for rounding. */
static const double ROUNDING = 1e-13;
/* A demand that subtraction has cut to this share of its sum has lost too many digits. */
static const double CANCELLATION = 1e-4;

static void reset_constraint(struct constraint *constraint)
{
    constraint->left = constraint->capacity - constraint->held_load;
    constraint->demand = 0;
    constraint->top_level = 0;
    constraint->rising = 0;
    constraint->filled = false;
}

static void enter_variable(struct maxmin *solver, struct variable *variable)
{
    double weight = variable->count * variable->weight;
    double at_cap = variable->count * variable->cap;
    bool cap_can_bind = true;
    variable->rising = true;
    for (struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        struct constraint *constraint = use->constraint;
        constraint->demand += weight * use->load;
        constraint->rising++;
        if (at_cap * use->load >= constraint->capacity)
            cap_can_bind = false;
    }
    if (cap_can_bind)
        ARRAY_PUSH(solver->limits, ((struct maxmin_limit){variable->cap / variable->weight, NULL, variable}));
}

/* Held variables may leave a loose one exactly the room that it had, when its real bottleneck is elsewhere.
 * Their constraint is put back a little, so that it does not win that tie and set them all loose for nothing. */
static double turn_of(const struct constraint *constraint)
{
    double margin = constraint->held > 0 ? MAXMIN_TOLERANCE * constraint->capacity : 0;
    return (constraint->left + margin) / constraint->demand;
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

/* Returns how many variables rise. */
static size_t build_limits(struct maxmin *solver)
{
    size_t rising = 0;
    solver->limits.count = 0;
    for (size_t i = 0; i < solver->constraints.count; i++)
        reset_constraint(solver->constraints.items[i]);
    for (size_t i = 0; i < solver->variables.count; i++) {
        if (solver->variables.items[i]->count > 0) {
            enter_variable(solver, solver->variables.items[i]);
            rising++;
        }
    }
    for (size_t i = 0; i < solver->constraints.count; i++) {
        struct constraint *constraint = solver->constraints.items[i];
        constraint->summed_demand = constraint->demand;
        if (constraint->rising > 0)
            ARRAY_PUSH(solver->limits, ((struct maxmin_limit){turn_of(constraint), constraint, NULL}));
    }
    for (size_t i = solver->limits.count / 2; i-- > 0;)
        sift_down(solver->limits.items, solver->limits.count, i);
    return rising;
}

static inline void stop_variable(struct variable *variable, double level, struct constraint *bottleneck)
{
    double weight = variable->count * variable->weight;
    variable->rising = false;
    variable->level = level;
    variable->bottleneck = bottleneck;
    for (struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        struct constraint *constraint = use->constraint;
        double demand = weight * use->load;
        constraint->left -= demand * level;
        constraint->demand -= demand;
        constraint->top_level = level;
        constraint->rising--;
    }
}

static void sum_demand_again(struct constraint *constraint)
{
    constraint->demand = 0;
    for (struct list *node = constraint->uses.next; node != &constraint->uses; node = node->next) {
        const struct variable *variable = use_at(node)->variable;
        if (variable->rising)
            constraint->demand += variable->count * variable->weight * use_at(node)->load;
    }
    constraint->summed_demand = constraint->demand;
}

/* Returns how many variables it stops. */
static size_t fill_constraint(struct constraint *constraint)
{
    size_t stopped = constraint->rising;
    double level = constraint->left > 0 ? constraint->left / constraint->demand : 0;
    constraint->filled = true;
    for (struct list *node = constraint->uses.next; constraint->rising > 0; node = node->next)
        if (use_at(node)->variable->rising)
            stop_variable(use_at(node)->variable, level, constraint);
    return stopped;
}

void filling_run(struct maxmin *solver)
{
    size_t rising = build_limits(solver);
    struct maxmin_limit *heap = solver->limits.items;
    size_t count = solver->limits.count;
    while (rising > 0) {
        struct constraint *constraint = heap[0].constraint;
        if (!constraint && heap[0].variable->rising) {
            stop_variable(heap[0].variable, heap[0].level, NULL);
            rising--;
        } else if (constraint && constraint->rising > 0) {
            if (constraint->demand < CANCELLATION * constraint->summed_demand)
                sum_demand_again(constraint);
            double turn = turn_of(constraint);
            if (turn > heap[0].level * (1 + ROUNDING) && turn > 0) {
                heap[0].level = turn;
                sift_down(heap, count, 0);
                continue;
            }
            rising -= fill_constraint(constraint);
        }
        heap[0] = heap[--count];
        sift_down(heap, count, 0);
    }
}
