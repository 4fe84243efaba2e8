/* The helpers: that they do take work, and that it changes nothing. */
#include "kernel/base/real_time.h"
#include "kernel/engine/crew.h"
#include "kernel/engine/excursions.h"
#include "kernel/engine/pacing.h"
#include "tests/unit/support.h"

#include <math.h>
#include <sched.h>
#include <string.h>

enum { ACTORS = 4 };
/* Only a test that is failing waits this long. */
static const double PATIENCE_SECONDS = 30;

static struct engine engine;
static char record[256];
static atomic_int arrivals;

static struct runner {
    struct actor actor;
    struct engine_request request;
    struct excursion excursion;
    bool met;
} runners[ACTORS];

static void simulate(const char *settings, void (*start_helpers)(void), void (*body)(struct actor *actor))
{
    struct options options = {0};
    struct engine_config config = {0};
    struct stacks stacks = {0};
    engine_add_options(&options, &config);
    assert_true(options_set_list(&options, settings));
    struct platform *platform = platform_flat_cluster(1, 1e9, 1e6, 0, &config.platform);
    assert_true(engine_init(&engine, &config, platform));
    assert_true(stacks_create(&stacks, ACTORS, MIB));
    record[0] = '\0';
    arrivals = 0;
    memset(runners, 0, sizeof runners);
    start_helpers();
    for (uint32_t i = 0; i < ACTORS; i++)
        engine_spawn(&engine, &runners[i].actor, body, NULL, stacks_get(&stacks, i));
    while (engine_step(&engine))
        continue;
    assert_int_equal(engine.living, 0);
    engine_destroy(&engine);
    stacks_destroy(&stacks);
    platform_destroy(platform);
    options_destroy(&options);
}

static void note(char letter)
{
    record[strlen(record) + 1] = '\0';
    record[strlen(record)] = letter;
}

static void note_request(struct engine_request *request)
{
    note((char)('0' + CONTAINER_OF(request, struct runner, request)->actor.number));
}

static bool await_arrivals(int count)
{
    double deadline = real_seconds(CLOCK_MONOTONIC) + PATIENCE_SECONDS;
    while (arrivals < count && real_seconds(CLOCK_MONOTONIC) < deadline)
        sched_yield();
    return arrivals >= count;
}

/* No turn can end before another has begun. */
static void meet_in_turn(struct actor *actor)
{
    struct runner *self = &runners[actor->number];
    arrivals++;
    self->met = await_arrivals(2);
    actor_post(actor, &self->request, note_request);
}

static void share_all_rounds(void)
{
    crew_start(&engine, 2);
}

static void share_no_round(void)
{
    crew_start(&engine, INFINITY);
}

static void for_each_setting(void (*check)(const char *settings))
{
    static const char *const FACTORIES[] = {"assembly", "ucontext", "thread"};
    static const char *const SYNCHROS[] = {"futex", "posix", "busy-wait"};
    for (int i = 0; i < 18; i++) {
        char settings[128];
        snprintf(settings, sizeof settings, "contexts/factory:%s contexts/synchro:%s contexts/nthreads:%d",
                 FACTORIES[i % 3], SYNCHROS[i / 3 % 3], i < 9 ? 2 : 4);
        check(settings);
    }
}

static void check_crew(const char *settings)
{
    for (int asks = 0; asks < 2; asks++) {
        simulate(settings, asks ? share_all_rounds : share_no_round, meet_in_turn);
        assert_true(runners[0].met);
        assert_string_equal(record, "0123");
    }
}

static void helpers_join_a_round_when_asked_or_when_it_stalls(void **state)
{
    (void)state;
    for_each_setting(check_crew);
}

static void start_in_step(void)
{
    excursions_start(&engine, (struct excursion_hooks){.run_ahead = false});
}

/* Actor 0 stays away until the others have begun. Each notes a letter in its turn, and a digit by request. */
static void leave_first_turn_open(struct actor *actor)
{
    struct runner *self = &runners[actor->number];
    arrivals++;
    if (actor->number == 0 && excursions_want_departure(actor)) {
        excursion_go_away(actor, &self->excursion);
        self->met = await_arrivals(ACTORS);
        excursion_come_home(actor);
    }
    if (excursions_have_earlier_turn(actor))
        excursion_await_turn(actor, &self->excursion);
    note((char)('a' + actor->number));
    actor_post(actor, &self->request, note_request);
}

static void check_turns(const char *settings)
{
    simulate(settings, start_in_step, leave_first_turn_open);
    assert_true(runners[0].met);
    assert_string_equal(record, "abcd0123");
}

static void open_turns_close_in_order(void **state)
{
    (void)state;
    for_each_setting(check_turns);
}

static void start_running_ahead(void)
{
    excursions_start(&engine, (struct excursion_hooks){.run_ahead = true});
}

static void count_request(struct engine_request *request)
{
    note_request(request);
    arrivals++;
}

/* Actor 0 stays away until the clock has reached the requests of 1 and 2, at 1 and 2 ms. That of 3 is at 1,000 s. */
static void outlast_two_requests(struct actor *actor)
{
    struct runner *self = &runners[actor->number];
    if (actor->number == 0) {
        self->excursion.pace = 1;
        excursion_go_away(actor, &self->excursion);
        self->met = await_arrivals(2);
        excursion_come_home(actor);
        self->met &= self->excursion.seconds >= engine.agenda.now;
        actor_delay(actor, self->excursion.seconds);
    }
    actor_delay(actor, actor->number == 3 ? 1000 : 1e-3 * actor->number);
    actor_post(actor, &self->request, count_request);
}

static void the_clock_follows_a_burst_and_never_passes_it(void **state)
{
    (void)state;
    simulate("contexts/nthreads:2", start_running_ahead, outlast_two_requests);
    assert_true(runners[0].met);
    assert_string_equal(record, "1203");
}

/* The share of 1,000 rounds that go in parallel, when a turn costs that many ticks. */
static double share_in_parallel(struct pacing *pacing, uint32_t size, double alone, double shared)
{
    int count = 0;
    for (int round = 0; round < 1000; round++) {
        bool shares = pacing_shares(pacing, size);
        pacing_learn(pacing, size, shares, size * (shares ? shared : alone) * random_between(0.9, 1.1));
        count += shares;
    }
    return count / 1000.0;
}

static void pacing_finds_the_cheaper_way_for_each_size_and_follows_a_change(void **state)
{
    struct pacing pacing = {0};
    (void)state;
    assert_true(share_in_parallel(&pacing, 4, 300, 5000) == 0);
    assert_true(share_in_parallel(&pacing, 100, 1000, 2000) < 0.02);
    assert_true(share_in_parallel(&pacing, 5000, 1000, 600) > 0.98);
    assert_true(share_in_parallel(&pacing, 5000, 1000, 2000) < 0.03);
    assert_true(share_in_parallel(&pacing, 4, 1e8, 5e7) > 0.97);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        UNIT_TEST(helpers_join_a_round_when_asked_or_when_it_stalls),
        UNIT_TEST(open_turns_close_in_order),
        UNIT_TEST(the_clock_follows_a_burst_and_never_passes_it),
        UNIT_TEST(pacing_finds_the_cheaper_way_for_each_size_and_follows_a_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
