/* The engine's order of requests, its rosters and its stacks. */
#include "kernel/engine/engine.h"
#include "tests/unit/support.h"

#include <stdlib.h>
#include <string.h>

enum { RUNNERS = 3 };

static struct engine engine;
static char record[256];

static struct runner {
    struct actor actor;
    struct mark {
        struct engine_request request;
        char letter;
    } marks[2];
    double ended_at;
} runners[RUNNERS];

static void simulate(void (*body)(struct actor *actor), bool own_cores)
{
    struct options options = {0};
    struct engine_config config = {0};
    engine_add_options(&options, &config);
    struct platform *platform = platform_flat_cluster(RUNNERS, 1e9, 1e6, 0, &config.platform);
    assert_true(engine_init(&engine, &config, platform));
    struct stacks stacks = {0};
    assert_true(stacks_create(&stacks, RUNNERS, MIB));
    record[0] = '\0';
    for (uint32_t i = 0; i < RUNNERS; i++)
        engine_spawn(&engine, &runners[i].actor, body, platform_host_cpu(platform, own_cores ? i : 0),
                     stacks_get(&stacks, i));
    while (engine_step(&engine))
        continue;
    for (uint32_t i = 0; i < RUNNERS; i++)
        context_destroy(&runners[i].actor.context);
    engine_destroy(&engine);
    stacks_destroy(&stacks);
    platform_destroy(platform);
    options_destroy(&options);
}

static void write_mark(struct engine_request *request)
{
    size_t length = strlen(record);
    snprintf(record + length, sizeof record - length, "%c%g ", CONTAINER_OF(request, struct mark, request)->letter,
             engine.agenda.now);
}

/* Runner i marks a capital at once, and a small letter 3 - i seconds later, all without yielding. */
static void mark_twice(struct actor *actor)
{
    struct mark *marks = runners[actor->number].marks;
    marks[0].letter = (char)('A' + actor->number);
    marks[1].letter = (char)('a' + actor->number);
    actor_post(actor, &marks[0].request, write_mark);
    actor_delay(actor, RUNNERS - actor->number);
    actor_post(actor, &marks[1].request, write_mark);
}

static void requests_apply_by_date_then_by_actor(void **state)
{
    (void)state;
    simulate(mark_twice, true);
    assert_string_equal(record, "A0 B0 C0 c1 b2 a3 ");
    assert_int_equal(engine.living, 0);
}

static void compute_by_number(struct actor *actor)
{
    struct computation computation;
    if (!actor_compute(actor, &computation, 1e9 * (actor->number + 1)))
        actor_yield(actor);
    runners[actor->number].ended_at = actor->date;
}

/* 1, 2 and 3 seconds of work on one core: three share it for 3 s, then two for 2 s, then one has it for 1 s. */
static void computations_share_a_core(void **state)
{
    (void)state;
    simulate(compute_by_number, false);
    assert_near(runners[0].ended_at, 3, 1e-9);
    assert_near(runners[1].ended_at, 5, 1e-9);
    assert_near(runners[2].ended_at, 6, 1e-9);
}

static void hold_first_runner(struct engine_request *request)
{
    (void)request;
    actor_hold(&runners[0].actor);
}

static void first_waits_for_ever(struct actor *actor)
{
    if (actor->number == 0)
        actor_post(actor, &runners[0].marks[0].request, hold_first_runner);
    actor_yield(actor);
}

static void a_held_actor_is_left_living(void **state)
{
    (void)state;
    simulate(first_waits_for_ever, true);
    assert_int_equal(engine.living, 1);
    assert_false(runners[0].actor.ended);
}

static int by_value(const void *left, const void *right)
{
    return (*(const uint32_t *)left > *(const uint32_t *)right) - (*(const uint32_t *)left < *(const uint32_t *)right);
}

static void rosters_sort_as_qsort_does(void **state)
{
    enum { ROOM = 300 };
    static uint32_t arrays[2][ROOM];
    static uint32_t expected[ROOM];
    (void)state;
    for (uint32_t count = 0; count < ROOM; count++) {
        struct roster roster = {arrays[0], count};
        struct roster spare = {arrays[1], 0};
        for (uint32_t i = 0; i < count; i++)
            expected[i] = roster.numbers[i] = random_below(2U << count % 31);
        qsort(expected, count, sizeof *expected, by_value);
        roster_sort(&roster, &spare);
        assert_memory_equal(roster.numbers, expected, count * sizeof *expected);
    }
}

static void default_stacks_shrink_for_a_large_job(void **state)
{
    (void)state;
    size_t total = (size_t)256 * KIB * MIB;
    assert_int_equal(stacks_default_bytes(32768, total), 8 * MIB);
    assert_int_equal(stacks_default_bytes(32769, total), 4 * MIB);
    assert_int_equal(stacks_default_bytes(1 << 20, total), 256 * KIB);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(requests_apply_by_date_then_by_actor),  UNIT_TEST(computations_share_a_core),
        UNIT_TEST(a_held_actor_is_left_living),           UNIT_TEST(rosters_sort_as_qsort_does),
        UNIT_TEST(default_stacks_shrink_for_a_large_job),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
