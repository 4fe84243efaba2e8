/* Repair. Rates are max-min fair exactly when every variable is at its cap, or is pinned by a full constraint through
 * which none passes at a higher level. A review gives one gauge the level that this requires, with all the others
 * held. It affects only levels above the lower of its old and new ones, so the reviews go upwards, as progressive
 * filling does. A level that falls is then final, which ends the repair; one that rises may yet rise again. */
#include "kernel/sharing/gauge.h"

#include <stdlib.h>

void maxmin_init(struct maxmin *solver, double tolerance, struct maxmin_observer observer)
{
    *solver = (struct maxmin){.tolerance = fmax(tolerance, LEAST_TOLERANCE), .observer = observer};
}

void maxmin_destroy(struct maxmin *solver)
{
    for (size_t i = 0; i < solver->gauges.count; i++)
        gauge_free(solver, solver->gauges.items[i]);
    free(solver->gauges.items);
    free(solver->spare_gauges.items);
    free(solver->moved.items);
    free(solver->listed.items);
    free(solver->queue.items);
    free(solver->claims.items);
    *solver = (struct maxmin){0};
}

void constraint_init(struct constraint *constraint, double capacity)
{
    *constraint = (struct constraint){.capacity = capacity};
    list_init(&constraint->passing);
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

/* Any start would do. This one disturbs the least. */
static inline void guess_bottleneck(struct variable *variable)
{
    double total = variable->count * variable->cap;
    struct gauge *lowest = NULL;
    for (const struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        struct gauge *gauge = use->constraint->gauge;
        if (total * use->load > use->constraint->capacity)
            total = use->constraint->capacity / use->load;
        if (gauge && (!lowest || gauge->level < lowest->level))
            lowest = gauge;
    }
    variable->cap_level = total / (variable->count * variable->weight);
    variable->bottleneck = lowest && lowest->level < variable->cap_level ? lowest : NULL;
}

void maxmin_set_count(struct maxmin *solver, struct variable *variable, uint32_t count)
{
    if (variable->count > 0)
        variable_leave(solver, variable);
    variable->count = count;
    if (count == 0)
        return;
    guess_bottleneck(variable);
    variable_enter(solver, variable);
}

/* Each use claims its demand up to a level: where it passes, or else its cap. */
static void add_claims(struct maxmin *solver, struct list *uses, bool are_pinned)
{
    for (struct list *node = uses->next; node != uses; node = node->next) {
        const struct variable *variable = use_at(node)->variable;
        double level = are_pinned ? variable->cap_level : variable_level(variable);
        ARRAY_PUSH(solver->claims, ((struct maxmin_claim){level, use_demand(use_at(node))}));
    }
}

/* Newton's method, from below: the load is concave in the level. `demand` has no limit. Sets `bound` and `fall`. */
static void meet_claims(const struct maxmin *solver, struct gauge *gauge, double demand)
{
    for (;;) {
        double room = gauge->capacity;
        double rising = demand;
        for (const struct maxmin_claim *claim = solver->claims.items, *end = claim + solver->claims.count; claim < end;
             claim++) {
            bool is_met = claim->level <= gauge->bound;
            room -= is_met ? claim->demand * claim->level : 0;
            rising += is_met ? 0 : claim->demand;
        }
        double level = rising > 0 ? room / rising : INFINITY;
        gauge->fall = rising > 0 ? 1 / rising : 0;
        if (level <= gauge->bound)
            return;
        gauge->bound = level;
    }
}

/* Sets `bound` to the level at which the constraint is full, if it holds back all that would go higher. */
static void survey(struct maxmin *solver, struct gauge *gauge)
{
    solver->claims.count = 0;
    gauge->bound = 0;
    add_claims(solver, &gauge->constraint->passing, false);
    meet_claims(solver, gauge, gauge->demand);
    if (gauge->bound > gauge->lowest_cap) {
        gauge->bound = gauge->lowest_cap;
        add_claims(solver, &gauge->pinned, true);
        meet_claims(solver, gauge, 0);
    }
}

static void release_capped(struct maxmin *solver, struct gauge *gauge, double level)
{
    double lowest_cap = INFINITY;
    for (struct list *node = gauge->pinned.next; node != &gauge->pinned;) {
        struct variable *variable = use_at(node)->variable;
        node = node->next;
        if (variable->cap_level < level)
            variable_move(solver, variable, NULL);
        else
            lowest_cap = lesser(lowest_cap, variable->cap_level);
    }
    gauge->lowest_cap = lowest_cap;
}

static void pin_those_above(struct maxmin *solver, struct gauge *gauge, double level)
{
    struct list *passing = &gauge->constraint->passing;
    double load = 0;
    double top = 0;
    for (struct list *node = passing->next; node != passing;) {
        const struct use *use = use_at(node);
        double its_level = variable_level(use->variable);
        node = node->next;
        if (its_level <= level * (1 + solver->tolerance)) {
            load += use_demand(use) * its_level;
            top = greater(top, its_level);
            continue;
        }
        if (gauge->demand == 0) {
            gauge->level = level;
            gauge->ceiling = level;
        }
        variable_move(solver, use->variable, gauge);
    }
    gauge->passing_load = load;
    gauge->top_passing = top;
}

/* Sets `bound` to the level that it needs. Returns false if some variables may have to change their bottleneck. */
static bool find_level(struct maxmin *solver, struct gauge *gauge)
{
    if (gauge->is_surveyed)
        return false;
    gauge->fall = gauge->demand > 0 ? 1 / gauge->demand : 0;
    gauge->bound = (gauge->capacity - gauge->passing_load) * gauge->fall;
    if (gauge->bound > 0 && gauge->top_passing <= gauge->bound * (1 + solver->tolerance) &&
        gauge->bound <= gauge->lowest_cap)
        return true;
    survey(solver, gauge);
    gauge->is_surveyed = true;
    return false;
}

static void review(struct maxmin *solver, struct gauge *gauge)
{
    gauge->position = 0;
    if (gauge->demand == 0 && gauge->passing_load <= gauge->most_load)
        return;
    bool keeps_its_variables = find_level(solver, gauge);
    double level = gauge->bound;
    if (lesser(level, gauge->level) > queue_next_level(solver) * (1 + solver->tolerance) && gauge->fall > 0) {
        queue_enter(solver, gauge);
        return;
    }
    gauge->position = UNDER_REVIEW;
    gauge->fall = 0;
    if (level > gauge->lowest_cap)
        release_capped(solver, gauge, level);
    if (gauge->demand > 0 && fabs(level - gauge->level) > solver->tolerance * gauge->level)
        gauge_set_level(solver, gauge, level);
    if (!keeps_its_variables)
        pin_those_above(solver, gauge, level);
    gauge->position = 0;
    gauge_set_margins(solver, gauge);
}

static void repair(struct maxmin *solver)
{
    for (size_t i = 0; i < solver->listed.count; i++)
        gauge_check(solver, solver->listed.items[i]);
    solver->is_solving = true;
    while (solver->queue.count > 0)
        review(solver, queue_take(solver));
    solver->is_solving = false;
}

void maxmin_solve(struct maxmin *solver)
{
    if (solver->listed.count > 0)
        repair(solver);
    for (size_t i = 0; i < solver->moved.count; i++) {
        struct variable *variable = solver->moved.items[i];
        variable->moved = false;
        if (variable->count > 0)
            solver->observer.move(variable);
    }
    solver->moved.count = 0;
    for (size_t i = 0; i < solver->listed.count; i++) {
        struct gauge *gauge = solver->listed.items[i];
        if (gauge->changed)
            solver->observer.change(gauge);
        gauge->changed = false;
        gauge->listed = false;
        gauge_close_if_slack(solver, gauge);
    }
    solver->listed.count = 0;
}
