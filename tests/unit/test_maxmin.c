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
    double reported;
    long double expected; /* 0 while it rises */
} consumers[CONSUMERS];

static void note_rate(struct variable *variable)
{
    CONTAINER_OF(variable, struct consumer, variable)->reported = variable->rate;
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
            assert_near(consumer->reported, (double)consumer->expected, (double)consumer->expected * 1e-7);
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
            consumer->reported = 0;
        maxmin_set_count(solver, &consumer->variable, count);
    }
}

static void random_systems_match_the_reference(void **state)
{
    (void)state;
    for (uint32_t system = 0; system < 90; system++) {
        struct maxmin solver = {0};
        make_system(system % 4 * 2);
        for (int step = 0; step < 60; step++) {
            change_counts(&solver, 1 + system % 9);
            maxmin_solve(&solver, note_rate);
            assert_false(maxmin_has_changes(&solver));
            check_against_reference();
        }
        maxmin_destroy(&solver);
    }
}

/* A and B, of weights 1 and 2, share a link of 12: 4 and 8. C shares a link of 10 with B, which stops both at
 * 10/3 and 20/3, and leaves A 16/3. */
static void a_second_bottleneck_frees_room_on_the_first(void **state)
{
    struct maxmin solver = {0};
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
    maxmin_solve(&solver, note_rate);
    assert_near(consumers[0].reported, 4, 1e-12);
    assert_near(consumers[1].reported, 8, 1e-12);

    maxmin_set_count(&solver, &consumers[2].variable, 1);
    maxmin_solve(&solver, note_rate);
    assert_near(consumers[0].reported, 16.0 / 3, 1e-12);
    assert_near(consumers[1].reported, 20.0 / 3, 1e-12);
    assert_near(consumers[2].reported, 10.0 / 3, 1e-12);
    maxmin_destroy(&solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(random_systems_match_the_reference),
        UNIT_TEST(a_second_bottleneck_frees_room_on_the_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
