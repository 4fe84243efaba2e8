/* Each worker has a stretch of the round, so that an actor tends to meet the same caches, and then takes from the
 * others'. A round that the home starts alone is its stretch; if that stands still for long, helpers join unasked. */
#include "kernel/engine/crew.h"

#include "kernel/base/real_time.h"
#include "kernel/engine/pacing.h"
#include "kernel/engine/stats.h"

#include <math.h>
#include <stdlib.h>

/* Looks grow rarer while they find nothing. */
static const double FIRST_LOOK_SECONDS = 250e-6;
static const double LAST_LOOK_SECONDS = 2e-3;
static const double LEAST_WAKING_SECONDS = 50e-6;
static const double MOST_WAKING_SECONDS = 0.2;
enum { LARGEST_BITE = 128, BITES_OF_A_STRETCH = 8 };
#define IDLE UINT32_MAX

/* The next position in the round, in the low half, and the end. It says all there is to know, so a helper that is late
 * for one round takes from the next just as well. */
struct stretch {
    _Alignas(PROCESSOR_LINE_BYTES) _Atomic uint64_t bounds;
    /* Its worker gives no turn before this position, in whichever stretch. */
    _Alignas(PROCESSOR_LINE_BYTES) _Atomic uint32_t busy_from;
};

struct crew {
    struct engine *engine;
    double threshold;
    struct stretch *stretches; /* by worker */
    struct pacing pacing;
    uint64_t round_start;
    bool is_shared;
    _Atomic uint32_t unfinished; /* turns */
};

static bool take_bite(struct stretch *stretch, uint32_t *first, uint32_t *end)
{
    uint64_t bounds = atomic_load(&stretch->bounds);
    uint32_t bite = 0;
    do {
        uint32_t left = (uint32_t)(bounds >> 32) - (uint32_t)bounds;
        if (left == 0)
            return false;
        bite = left / BITES_OF_A_STRETCH < LARGEST_BITE ? left / BITES_OF_A_STRETCH + 1 : LARGEST_BITE;
    } while (!atomic_compare_exchange_weak(&stretch->bounds, &bounds, bounds + bite));
    *first = (uint32_t)bounds;
    *end = *first + bite;
    return true;
}

/* Returns how many turns it gave. */
static uint32_t work(struct crew *crew, struct worker *worker)
{
    uint32_t count = worker->workers->count;
    _Atomic uint32_t *busy_from = &crew->stretches[worker->seat.number].busy_from;
    uint32_t turns = 0;
    atomic_store_explicit(busy_from, 0, memory_order_release);
    for (uint32_t i = 0; i < count; i++) {
        struct stretch *stretch = &crew->stretches[(worker->seat.number + i) % count];
        for (uint32_t first = 0, end = 0; take_bite(stretch, &first, &end); turns += end - first) {
            atomic_store_explicit(busy_from, first, memory_order_release);
            engine_give_turns(crew->engine, &worker->seat, first, end);
            atomic_store_explicit(busy_from, 0, memory_order_release);
        }
    }
    atomic_store_explicit(busy_from, IDLE, memory_order_release);
    return turns;
}

/* Returns whether they were the round's last. */
static bool report_turns(struct crew *crew, uint32_t turns)
{
    return turns > 0 && atomic_fetch_sub(&crew->unfinished, turns) == turns;
}

static bool has_turns(uint64_t bounds)
{
    return bounds >> 32 != (uint32_t)bounds;
}

/* A thread that sleeps is slow to get a core back, above all in a virtual machine. So one that has just worked stays
 * awake for a while, in proportion: at least for about what a sleep and a waking cost. */
static double waking_seconds(const struct workers *workers, double worked_seconds)
{
    return workers->outnumber_cores ? 0 : fmin(LEAST_WAKING_SECONDS + 2 * worked_seconds, MOST_WAKING_SECONDS);
}

static void await_work(const struct crew *crew, struct worker *helper, uint32_t heard, double worked_seconds)
{
    double bedtime = real_seconds(CLOCK_MONOTONIC) + waking_seconds(helper->workers, worked_seconds);
    double seconds = FIRST_LOOK_SECONDS;
    uint64_t seen = 0;
    uint64_t bounds = 0;
    do {
        seen = bounds;
        double awake = bedtime - real_seconds(CLOCK_MONOTONIC);
        if (awake > 0 ? bell_spin(&helper->bell, heard, fmin(awake, FIRST_LOOK_SECONDS))
                      : bell_wait(&helper->bell, heard, has_turns(seen) ? FIRST_LOOK_SECONDS : seconds))
            return;
        seconds = fmin(1.25 * seconds, LAST_LOOK_SECONDS);
        bounds = atomic_load(&crew->stretches[0].bounds);
    } while (bounds != seen || !has_turns(bounds));
}

static void help(struct worker *helper)
{
    struct workers *workers = helper->workers;
    struct crew *crew = CONTAINER_OF(workers, struct engine, workers)->crew;
    for (uint32_t heard = bell_rings(&helper->bell); !atomic_load(&workers->stopping);) {
        double start = real_seconds(CLOCK_MONOTONIC);
        if (report_turns(crew, work(crew, helper)))
            bell_ring(&workers->all[0].bell);
        await_work(crew, helper, heard, real_seconds(CLOCK_MONOTONIC) - start);
        heard = bell_rings(&helper->bell);
    }
}

void crew_start(struct engine *engine, double threshold)
{
    uint32_t count = engine->workers.count;
    if (count == 1)
        return;
    struct crew *crew = xmalloc(sizeof *crew);
    *crew = (struct crew){engine, threshold, .stretches = xcalloc_aligned(count, sizeof *crew->stretches)};
    for (uint32_t i = 0; i < count; i++)
        atomic_store(&crew->stretches[i].busy_from, IDLE);
    engine->crew = crew;
    workers_start(&engine->workers, help);
}

void crew_destroy(struct crew *crew)
{
    if (crew)
        free(crew->stretches);
    free(crew);
}

static void deal(struct crew *crew, uint64_t size, uint32_t hands)
{
    atomic_store_explicit(&crew->unfinished, (uint32_t)size, memory_order_relaxed);
    for (uint32_t i = 0; i < hands; i++)
        atomic_store_explicit(&crew->stretches[i].bounds, size * (i + 1) / hands << 32 | size * i / hands,
                              memory_order_release);
    for (uint32_t i = 1; i < hands; i++)
        bell_ring(&crew->engine->workers.all[i].bell);
}

static void await_helpers(struct crew *crew, struct worker *home)
{
    stats_enter(crew->engine->stats, STAGE_WAITING);
    for (uint32_t heard = bell_rings(&home->bell); atomic_load(&crew->unfinished) > 0; heard = bell_rings(&home->bell))
        if (!bell_spin(&home->bell, heard, waking_seconds(home->workers, INFINITY)))
            bell_wait(&home->bell, heard, INFINITY);
}

void crew_run_round(struct crew *crew)
{
    struct engine *engine = crew->engine;
    uint32_t size = engine->round.count;
    uint32_t most_hands = size < engine->workers.count ? size : engine->workers.count;
    crew->is_shared = isnan(crew->threshold) ? pacing_shares(&crew->pacing, size) : size >= crew->threshold;
    crew->round_start = processor_ticks();
    deal(crew, size, crew->is_shared ? most_hands : 1);
    uint32_t turns = work(crew, &engine->workers.all[0]);
    crew->is_shared |= turns < size;
    if (!report_turns(crew, turns))
        await_helpers(crew, &engine->workers.all[0]);
    if (engine->stats)
        engine->stats->by_size[roster_size_class(size)].shared_rounds += turns < size;
}

void crew_end_round(struct crew *crew)
{
    pacing_learn(&crew->pacing, crew->engine->round.count, crew->is_shared,
                 (double)(processor_ticks() - crew->round_start));
}

static bool has_turns_before(const struct crew *crew, uint32_t own_worker, uint32_t position)
{
    for (uint32_t i = 0; i < crew->engine->workers.count; i++) {
        uint64_t bounds = atomic_load(&crew->stretches[i].bounds);
        if (has_turns(bounds) && (uint32_t)bounds < position)
            return true;
    }
    for (uint32_t i = 0; i < crew->engine->workers.count; i++)
        if (i != own_worker && atomic_load(&crew->stretches[i].busy_from) < position)
            return true;
    return false;
}

static void await_turns_before(const struct crew *crew, uint32_t own_worker, uint32_t position, double seconds)
{
    double deadline = real_seconds(CLOCK_MONOTONIC) + seconds;
    while (has_turns_before(crew, own_worker, position) && real_seconds(CLOCK_MONOTONIC) < deadline)
        nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
}

/* Neither wait is sure to end: another turn may need a lock that this one holds, or be ending the program too. */
void crew_halt_after(struct crew *crew, const struct actor *actor)
{
    static const double EARLIER_SECONDS = 5;
    static const double LATER_SECONDS = 0.1;
    await_turns_before(crew, actor->worker, atomic_load(&crew->stretches[actor->worker].busy_from), EARLIER_SECONDS);
    for (uint32_t i = 0; i < crew->engine->workers.count; i++)
        atomic_store(&crew->stretches[i].bounds, 0);
    await_turns_before(crew, actor->worker, IDLE, LATER_SECONDS);
}
