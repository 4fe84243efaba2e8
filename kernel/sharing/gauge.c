#include "kernel/sharing/gauge.h"

#include "kernel/base/pool.h"

#include <string.h>

/* A ceiling is set this far above its level. A higher one is set less often, but gives more constraints a gauge. */
static const double HEADROOM = 1.2;
/* A gauge closes only well short of full, since opening it again visits every use. */
static const double SLACK = 0.9;
/* A demand that subtraction has cut to this share of what was taken has lost too many digits. */
static const double CANCELLATION = 1e-4;
enum { FIRST_SPILL_ROOM = 4 };

/* A change is only appended, with negative figures for a use that has gone; merging adds up those onto one gauge. */
struct spill {
    struct gauge *onto;
    double demand;
    int32_t uses;
};

static void merge_spills(struct gauge *gauge)
{
    struct spill *spills = gauge->spills;
    uint32_t distinct = 0;
    for (uint32_t i = 0; i < gauge->spill_count; i++) {
        struct gauge *onto = spills[i].onto;
        if (onto->slot < distinct && spills[onto->slot].onto == onto) {
            spills[onto->slot].demand += spills[i].demand;
            spills[onto->slot].uses += spills[i].uses;
        } else {
            onto->slot = distinct;
            spills[distinct++] = spills[i];
        }
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < distinct; i++) {
        spills[kept] = spills[i];
        kept += spills[i].uses > 0;
    }
    gauge->spill_count = kept;
    gauge->merged_count = kept;
}

static void free_spills(const struct gauge *gauge)
{
    if (gauge->spills)
        pool_free(gauge->spills, gauge->spill_room * sizeof *gauge->spills);
}

static void make_spill_room(struct gauge *gauge)
{
    merge_spills(gauge);
    if (gauge->spill_count < gauge->spill_room / 2)
        return;
    uint32_t room = gauge->spill_room > 0 ? 2 * gauge->spill_room : FIRST_SPILL_ROOM;
    struct spill *spills = pool_alloc(room * sizeof *spills);
    for (uint32_t i = 0; i < gauge->spill_count; i++)
        spills[i] = gauge->spills[i];
    free_spills(gauge);
    gauge->spills = spills;
    gauge->spill_room = room;
}

/* `sign` is 1 for a use that comes and -1 for one that goes. */
static inline void note_spill(struct gauge *gauge, struct gauge *onto, double demand, int sign)
{
    if (!gauge)
        return;
    if (gauge->spill_count == gauge->spill_room)
        make_spill_room(gauge);
    gauge->spills[gauge->spill_count++] = (struct spill){onto, sign * demand, sign};
}

static inline void list_gauge(struct maxmin *solver, struct gauge *gauge)
{
    if (gauge->listed)
        return;
    gauge->listed = true;
    ARRAY_PUSH(solver->listed, gauge);
}

void gauge_set_margins(const struct maxmin *solver, struct gauge *gauge)
{
    bool pins = gauge->demand > 0;
    double pinned_load = pins ? gauge->demand * gauge->level : 0;
    double margin = pins ? solver->tolerance * pinned_load : LEAST_TOLERANCE * gauge->capacity;
    gauge->least_load = pins ? gauge->capacity - pinned_load - margin : -INFINITY;
    gauge->most_load = gauge->capacity - pinned_load + margin;
}

static inline void check(struct maxmin *solver, struct gauge *gauge, double new_level)
{
    if (gauge->passing_load >= gauge->least_load && gauge->passing_load <= gauge->most_load &&
        new_level <= gauge->level * (1 + solver->tolerance))
        return;
    gauge->is_surveyed = false;
    if (gauge->demand > 0) {
        gauge->fall = 1 / gauge->demand;
        gauge->bound = (gauge->capacity - gauge->passing_load) * gauge->fall;
    } else {
        gauge->fall = 0;
        gauge->bound = gauge->passing_demand > 0 ? gauge->capacity / gauge->passing_demand : 0;
    }
    queue_enter(solver, gauge);
}

void gauge_check(struct maxmin *solver, struct gauge *gauge)
{
    gauge->capacity = gauge->constraint->capacity;
    gauge_set_margins(solver, gauge);
    check(solver, gauge, gauge->top_passing);
}

/* `load` comes of variables that now pass at `level`. */
static inline void add_load_while_solving(struct maxmin *solver, struct gauge *gauge, double load, double level)
{
    gauge->passing_load += load;
    gauge->top_passing = greater(gauge->top_passing, level);
    gauge->is_surveyed = false;
    if (gauge->position == 0) {
        check(solver, gauge, level);
    } else if (load * gauge->fall > 0) {
        gauge->bound -= load * gauge->fall;
        queue_enter(solver, gauge);
    }
}

static inline void add_load(struct maxmin *solver, struct gauge *gauge, double load, double level)
{
    list_gauge(solver, gauge);
    if (solver->is_solving) {
        add_load_while_solving(solver, gauge, load, level);
    } else {
        gauge->passing_load += load;
        gauge->top_passing = greater(gauge->top_passing, level);
    }
}

static inline double booked_level(const struct variable *variable)
{
    return variable->bottleneck ? variable->bottleneck->ceiling : variable->cap_level;
}

static struct gauge *take_gauge(struct maxmin *solver)
{
    if (solver->spare_gauges.count > 0)
        return solver->spare_gauges.items[--solver->spare_gauges.count];
    struct gauge *gauge = memset(pool_alloc(solver->observer.gauge_bytes), 0, solver->observer.gauge_bytes);
    gauge->level = INFINITY;
    gauge->lowest_cap = INFINITY;
    list_init(&gauge->pinned);
    ARRAY_PUSH(solver->gauges, gauge);
    return gauge;
}

void gauge_free(const struct maxmin *solver, struct gauge *gauge)
{
    free_spills(gauge);
    pool_free(gauge, solver->observer.gauge_bytes);
}

static void open_gauge(struct maxmin *solver, struct constraint *constraint)
{
    struct gauge *gauge = take_gauge(solver);
    constraint->gauge = gauge;
    gauge->constraint = constraint;
    gauge->passing_load = 0;
    gauge->passing_demand = 0;
    gauge->top_passing = 0;
    for (struct list *node = constraint->passing.next; node != &constraint->passing; node = node->next) {
        const struct use *use = use_at(node);
        gauge->passing_demand += use_demand(use);
        gauge->passing_load += use_demand(use) * variable_level(use->variable);
        note_spill(use->variable->bottleneck, gauge, use_demand(use), 1);
    }
    list_gauge(solver, gauge);
    if (solver->is_solving)
        gauge_check(solver, gauge);
}

void gauge_close_if_slack(struct maxmin *solver, struct gauge *gauge)
{
    struct constraint *constraint = gauge->constraint;
    if (gauge->demand > 0 || constraint->booked > SLACK * constraint->capacity)
        return;
    constraint->booked = 0; /* summed afresh, so that rounding does not build up */
    for (struct list *node = constraint->passing.next; node != &constraint->passing; node = node->next) {
        const struct use *use = use_at(node);
        constraint->booked += use_demand(use) * booked_level(use->variable);
        note_spill(use->variable->bottleneck, gauge, use_demand(use), -1);
    }
    constraint->gauge = NULL;
    ARRAY_PUSH(solver->spare_gauges, gauge);
}

static inline void open_if_overbooked(struct maxmin *solver, struct constraint *constraint)
{
    if (constraint->booked > constraint->capacity * (1 + LEAST_TOLERANCE))
        open_gauge(solver, constraint);
}

static void set_ceiling(struct maxmin *solver, struct gauge *gauge, double ceiling)
{
    double rise = ceiling - gauge->ceiling;
    gauge->ceiling = ceiling;
    for (struct list *node = gauge->pinned.next; node != &gauge->pinned; node = node->next) {
        const struct variable *variable = use_at(node)->variable;
        double weighted_rise = variable->count * variable->weight * rise;
        for (const struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
            struct constraint *constraint = use->constraint;
            if (constraint->gauge == gauge)
                continue;
            constraint->booked += weighted_rise * use->load;
            if (!constraint->gauge)
                open_if_overbooked(solver, constraint);
            else if (rise < 0)
                list_gauge(solver, constraint->gauge);
        }
    }
}

static inline void note_change(struct maxmin *solver, struct gauge *gauge)
{
    gauge->changed = true;
    list_gauge(solver, gauge);
}

void gauge_set_level(struct maxmin *solver, struct gauge *gauge, double level)
{
    if (level > gauge->ceiling || level * HEADROOM * HEADROOM < gauge->ceiling)
        set_ceiling(solver, gauge, level * HEADROOM);
    if (gauge->spill_count > gauge->merged_count)
        merge_spills(gauge);
    double rise = level - gauge->level;
    gauge->level = level;
    for (const struct spill *spill = gauge->spills, *end = spill + gauge->spill_count; spill < end; spill++)
        add_load_while_solving(solver, spill->onto, spill->demand * rise, level);
    note_change(solver, gauge);
}

static void pin(struct maxmin *solver, struct gauge *gauge, struct use *use)
{
    list_append(&gauge->pinned, &use->node);
    gauge->demand += use_demand(use);
    gauge->lowest_cap = lesser(gauge->lowest_cap, use->variable->cap_level);
    note_change(solver, gauge);
}

static void unpin(struct maxmin *solver, struct gauge *gauge, struct use *use)
{
    list_remove(&use->node);
    gauge->demand -= use_demand(use);
    if (gauge->demand < CANCELLATION * use_demand(use)) {
        gauge->demand = 0;
        for (struct list *node = gauge->pinned.next; node != &gauge->pinned; node = node->next)
            gauge->demand += use_demand(use_at(node));
    }
    note_change(solver, gauge);
}

/* Once the variable that it has unpinned is off its books. */
static void reset_if_empty(const struct maxmin *solver, struct gauge *gauge)
{
    if (!list_is_empty(&gauge->pinned))
        return;
    gauge->demand = 0;
    gauge->level = INFINITY;
    gauge->lowest_cap = INFINITY;
    gauge->spill_count = 0;
    gauge->merged_count = 0;
    gauge_set_margins(solver, gauge);
}

static inline void start_passing(struct maxmin *solver, struct use *use, double demand)
{
    const struct variable *variable = use->variable;
    struct constraint *constraint = use->constraint;
    list_append(&constraint->passing, &use->node);
    constraint->booked += demand * booked_level(variable);
    if (!constraint->gauge) {
        open_if_overbooked(solver, constraint);
        return;
    }
    constraint->gauge->passing_demand += demand;
    note_spill(variable->bottleneck, constraint->gauge, demand, 1);
    add_load(solver, constraint->gauge, demand * variable_level(variable), variable_level(variable));
}

static inline void stop_passing(struct maxmin *solver, struct use *use, double demand)
{
    const struct variable *variable = use->variable;
    struct constraint *constraint = use->constraint;
    list_remove(&use->node);
    bool was_last = list_is_empty(&constraint->passing);
    constraint->booked = was_last ? 0 : constraint->booked - demand * booked_level(variable);
    struct gauge *gauge = constraint->gauge;
    if (!gauge)
        return;
    gauge->passing_demand = was_last ? 0 : gauge->passing_demand - demand;
    note_spill(variable->bottleneck, gauge, demand, -1);
    add_load(solver, gauge, was_last ? -gauge->passing_load : -demand * variable_level(variable), 0);
}

static inline bool is_pinned_by(const struct use *use, const struct gauge *bottleneck)
{
    return bottleneck && use->constraint->gauge == bottleneck;
}

static inline void note_move(struct maxmin *solver, struct variable *variable)
{
    if (variable->moved)
        return;
    variable->moved = true;
    ARRAY_PUSH(solver->moved, variable);
}

void variable_enter(struct maxmin *solver, struct variable *variable)
{
    double weight = variable->count * variable->weight;
    for (struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        if (is_pinned_by(use, variable->bottleneck))
            pin(solver, variable->bottleneck, use);
        else
            start_passing(solver, use, weight * use->load);
    }
    note_move(solver, variable);
}

void variable_leave(struct maxmin *solver, struct variable *variable)
{
    double weight = variable->count * variable->weight;
    for (struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        if (is_pinned_by(use, variable->bottleneck))
            unpin(solver, variable->bottleneck, use);
        else
            stop_passing(solver, use, weight * use->load);
    }
    if (variable->bottleneck)
        reset_if_empty(solver, variable->bottleneck);
    variable->bottleneck = NULL;
}

void variable_move(struct maxmin *solver, struct variable *variable, struct gauge *bottleneck)
{
    struct gauge *former = variable->bottleneck;
    double former_level = variable_level(variable);
    double former_booking = booked_level(variable);
    variable->bottleneck = bottleneck;
    double level = variable_level(variable);
    double booking = booked_level(variable);
    double weight = variable->count * variable->weight;
    struct use *released = NULL;
    for (struct use *use = variable->uses; use < variable->uses + variable->use_count; use++) {
        struct constraint *constraint = use->constraint;
        double demand = weight * use->load;
        if (is_pinned_by(use, former)) {
            released = use;
        } else if (is_pinned_by(use, bottleneck)) {
            list_remove(&use->node);
            constraint->booked -= demand * former_booking;
            bottleneck->passing_demand -= demand;
            note_spill(former, bottleneck, demand, -1);
            pin(solver, bottleneck, use);
        } else {
            constraint->booked += demand * (booking - former_booking);
            if (!constraint->gauge) {
                open_if_overbooked(solver, constraint);
                continue;
            }
            note_spill(former, constraint->gauge, demand, -1);
            note_spill(bottleneck, constraint->gauge, demand, 1);
            add_load(solver, constraint->gauge, demand * (level - former_level), level);
        }
    }
    if (released) {
        unpin(solver, former, released);
        reset_if_empty(solver, former);
        gauge_set_margins(solver, former);
        start_passing(solver, released, use_demand(released));
    }
    note_move(solver, variable);
}
