/* The solver against progressive filling, done from scratch and in the plainest way after every batch of changes. */
#include "kernel/sharing/maxmin.h"
#include "tests/unit/support.h"

#include <math.h>
#include <string.h>

enum { CONSTRAINTS = 12, CONSUMERS = 24, LOADS = 4 };

static struct constraint constraints[CONSTRAINTS];
static struct consumer {
    struct variable variable;
    struct use uses[LOADS];
    double loads[CONSTRAINTS];
    bool placed;               /* since its count last changed */
    struct record *bottleneck; /* these two as reported */
    double cap_level;
    long double expected; /* 0 while it rises */
} consumers[CONSUMERS];

struct record {
    struct gauge gauge;
    double level;
};

static void note_move(struct variable *variable)
{
    struct consumer *consumer = CONTAINER_OF(variable, struct consumer, variable);
    consumer->placed = true;
    consumer->bottleneck = (struct record *)variable->bottleneck;
    consumer->cap_level = variable->cap_level;
}

static void note_change(struct gauge *gauge)
{
    ((struct record *)gauge)->level = gauge->level;
}

static const struct maxmin_observer OBSERVER = {note_move, note_change, sizeof(struct record)};

static double reported(const struct consumer *consumer)
{
    assert_true(consumer->placed);
    return consumer->variable.weight * (consumer->bottleneck ? consumer->bottleneck->level : consumer->cap_level);
}

static void init_consumer(struct consumer *consumer, double weight, double cap)
{
    memset(consumer, 0, sizeof *consumer);
    variable_init(&consumer->variable, weight, cap, consumer->uses);
}

static void add_load(struct consumer *consumer, size_t constraint, double load)
{
    consumer->loads[constraint] += load;
    variable_add_load(&consumer->variable, &constraints[constraint], load);
}

static long double level_when_full(size_t constraint)
{
    long double left = constraints[constraint].capacity;
    long double demand = 0;
    for (const struct consumer *consumer = consumers; consumer < consumers + CONSUMERS; consumer++) {
        long double load = consumer->variable.count * consumer->loads[constraint];
        if (consumer->expected > 0)
            left -= load * consumer->expected;
        else
            demand += load * consumer->variable.weight;
    }
    return left / demand;
}

static long double level_when_stopped(const struct consumer *consumer)
{
    long double level = consumer->variable.cap / consumer->variable.weight;
    for (size_t i = 0; i < CONSTRAINTS; i++)
        if (consumer->loads[i] > 0)
            level = fminl(level, level_when_full(i));
    return level;
}

static bool stop_next_consumer(void)
{
    struct consumer *next = NULL;
    long double lowest = INFINITY;
    for (struct consumer *consumer = consumers; consumer < consumers + CONSUMERS; consumer++) {
        if (consumer->variable.count == 0 || consumer->expected > 0)
            continue;
        long double level = level_when_stopped(consumer);
        if (level < lowest) {
            lowest = level;
            next = consumer;
        }
    }
    if (next)
        next->expected = lowest * next->variable.weight;
    return next != NULL;
}

static void check_against_reference(void)
{
    for (size_t i = 0; i < CONSUMERS; i++)
        consumers[i].expected = 0;
    while (stop_next_consumer())
        continue;
    for (const struct consumer *consumer = consumers; consumer < consumers + CONSUMERS; consumer++)
        if (consumer->variable.count > 0)
            assert_near(reported(consumer), (double)consumer->expected, (double)consumer->expected * 1e-7);
}

/* With no spread all values are equal, and ties are everywhere. */
static void make_system(double decades)
{
    for (size_t i = 0; i < CONSTRAINTS; i++)
        constraint_init(&constraints[i], pow(10, random_between(0, decades)));
    for (struct consumer *consumer = consumers; consumer < consumers + CONSUMERS; consumer++) {
        init_consumer(consumer, pow(10, random_between(-decades, 0)), pow(10, random_between(0, decades)));
        for (uint32_t left = random_below(LOADS + 1); left > 0; left--)
            add_load(consumer, random_below(CONSTRAINTS), random_below(3) ? 1 : 0.05);
    }
}

static void change_counts(struct maxmin *solver, uint32_t active_in_ten)
{
    for (uint32_t left = 1 + random_below(4); left > 0; left--) {
        struct consumer *consumer = &consumers[random_below(CONSUMERS)];
        uint32_t count = random_below(10) < active_in_ten ? 1 + random_below(3) : 0;
        /* A change of count must be reported, even if the rate stays. */
        if (count != consumer->variable.count)
            consumer->placed = false;
        maxmin_set_count(solver, &consumer->variable, count);
    }
}

static void random_systems_match_the_reference(void **state)
{
    (void)state;
    for (uint32_t system = 0; system < 600; system++) {
        struct maxmin solver;
        maxmin_init(&solver, 0, OBSERVER);
        make_system(system % 4 * 2);
        for (int step = 0; step < 60; step++) {
            change_counts(&solver, 1 + system % 9);
            maxmin_solve(&solver);
            assert_false(maxmin_has_changes(&solver));
            check_against_reference();
        }
        maxmin_destroy(&solver);
    }
}

/* With a tolerance there is no one answer, so this checks the rule itself: nothing is overloaded, and a variable below
 * its cap has a full constraint on which no level is higher. */
static void check_fair_within(double slack)
{
    double loads[CONSTRAINTS] = {0};
    double tops[CONSTRAINTS] = {0};
    for (const struct consumer *consumer = consumers; consumer < consumers + CONSUMERS; consumer++) {
        for (size_t i = 0; i < CONSTRAINTS && consumer->variable.count > 0; i++) {
            loads[i] += consumer->variable.count * consumer->loads[i] * reported(consumer);
            tops[i] = fmax(tops[i], consumer->loads[i] > 0 ? reported(consumer) / consumer->variable.weight : 0);
            assert_true(loads[i] <= constraints[i].capacity * (1 + slack));
        }
    }
    for (const struct consumer *consumer = consumers; consumer < consumers + CONSUMERS; consumer++) {
        if (consumer->variable.count == 0)
            continue;
        assert_true(reported(consumer) <= consumer->variable.cap * (1 + slack));
        bool is_limited = reported(consumer) >= consumer->variable.cap * (1 - slack);
        for (size_t i = 0; i < CONSTRAINTS; i++)
            is_limited |= consumer->loads[i] > 0 && loads[i] >= constraints[i].capacity * (1 - slack) &&
                          reported(consumer) / consumer->variable.weight >= tops[i] * (1 - slack);
        assert_true(is_limited);
    }
}

static void errors_within_a_tolerance_do_not_add_up(void **state)
{
    (void)state;
    for (uint32_t system = 0; system < 60; system++) {
        struct maxmin solver;
        maxmin_init(&solver, 0.01, OBSERVER);
        make_system(system % 4);
        for (int step = 0; step < 1000; step++) {
            change_counts(&solver, 1 + system % 9);
            maxmin_solve(&solver);
            check_fair_within(0.03);
        }
        maxmin_destroy(&solver);
    }
}

static size_t reports;

static void count_move(struct variable *variable)
{
    (void)variable;
    reports++;
}

static void count_change(struct gauge *gauge)
{
    (void)gauge;
    reports++;
}

/* Each flow has a link of 1 to itself, and all share one of 10: so the last n have 10 / n each. */
static void a_backbone_changes_in_one_report(void **state)
{
    enum { FLOWS = 1000 };
    static struct constraint own[FLOWS];
    static struct consumer flows[FLOWS];
    struct maxmin solver;
    (void)state;
    maxmin_init(&solver, 0, (struct maxmin_observer){count_move, count_change, sizeof(struct gauge)});
    constraint_init(&constraints[0], 10);
    for (size_t i = 0; i < FLOWS; i++) {
        constraint_init(&own[i], 1);
        init_consumer(&flows[i], 1, 100);
        add_load(&flows[i], 0, 1);
        variable_add_load(&flows[i].variable, &own[i], 1);
        maxmin_set_count(&solver, &flows[i].variable, 1);
    }
    maxmin_solve(&solver);
    for (size_t left = FLOWS - 1; left > 10; left--) {
        reports = 0;
        maxmin_set_count(&solver, &flows[left].variable, 0);
        maxmin_solve(&solver);
        assert_int_equal(reports, 1);
        assert_near(variable_level(&flows[0].variable), 10.0 / (double)left, 1e-12);
    }
    maxmin_destroy(&solver);
}

/* A and B, of weights 1 and 2, share a link of 12: 4 and 8. C shares a link of 10 with B, which stops both at
 * 10/3 and 20/3, and leaves A 16/3. */
static void a_second_bottleneck_frees_room_on_the_first(void **state)
{
    struct maxmin solver;
    maxmin_init(&solver, 0, OBSERVER);
    (void)state;
    constraint_init(&constraints[0], 12);
    constraint_init(&constraints[1], 10);
    for (size_t i = 0; i < 3; i++)
        init_consumer(&consumers[i], i == 1 ? 2 : 1, 100);
    add_load(&consumers[0], 0, 1);
    add_load(&consumers[1], 0, 1);
    add_load(&consumers[1], 1, 1);
    add_load(&consumers[2], 1, 1);

    maxmin_set_count(&solver, &consumers[0].variable, 1);
    maxmin_set_count(&solver, &consumers[1].variable, 1);
    maxmin_solve(&solver);
    assert_near(reported(&consumers[0]), 4, 1e-12);
    assert_near(reported(&consumers[1]), 8, 1e-12);

    maxmin_set_count(&solver, &consumers[2].variable, 1);
    maxmin_solve(&solver);
    assert_near(reported(&consumers[0]), 16.0 / 3, 1e-12);
    assert_near(reported(&consumers[1]), 20.0 / 3, 1e-12);
    assert_near(reported(&consumers[2]), 10.0 / 3, 1e-12);
    maxmin_destroy(&solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(random_systems_match_the_reference),
        UNIT_TEST(errors_within_a_tolerance_do_not_add_up),
        UNIT_TEST(a_backbone_changes_in_one_report),
        UNIT_TEST(a_second_bottleneck_frees_room_on_the_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
