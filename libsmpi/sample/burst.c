#include "libsmpi/sample/burst.h"

#include "kernel/base/random.h"
#include "kernel/base/real_time.h"
#include "libsmpi/job/call.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { PROBED_PAGES = 64, MOST_COLD_RANKS = 3, FIRST_CHECK = 32 };
/* A run is cold if its faults may have taken this share of it. They are never blamed for more than the second. */
static const double COLD_SHARE = 0.05;
static const double MOST_FAULT_SHARE = 0.9;
/* A size is far from the samples if it is so many times the largest. */
static const double FAR_FACTOR = 10;

struct visitor {
    uint64_t calls, runs;
    struct series *series;
};

struct bursts bursts;

struct burst *burst_with_key(char *key)
{
    static struct map by_key;
    for (char *letter = key; *letter; letter++)
        *letter = iscntrl((unsigned char)*letter) ? '?' : *letter;
    struct burst *burst = map_get_name(&by_key, key);
    if (burst) {
        free(key);
        return burst;
    }
    burst = xcalloc(1, sizeof *burst);
    burst->key = key;
    map_add_name(&by_key, key, burst);
    ARRAY_PUSH(bursts.list, burst);
    return burst;
}

void burst_reach(struct burst *burst, char *title, bool is_pooled)
{
    if (burst->title) {
        free(title);
        return;
    }
    if (!bursts.tallies)
        bursts.tallies = xcalloc(job.rank_capacity, sizeof *bursts.tallies);
    burst->title = title;
    if (!burst->is_loaded)
        burst->is_pooled = is_pooled;
    if (!burst->visitors)
        burst->visitors = xcalloc(job.rank_capacity, sizeof *burst->visitors);
}

struct series *burst_own_series(struct burst *burst, int rank)
{
    if (!burst->visitors)
        burst->visitors = xcalloc(job.rank_capacity, sizeof *burst->visitors);
    if (!burst->visitors[rank].series)
        burst->visitors[rank].series = xcalloc(1, sizeof(struct series));
    return burst->visitors[rank].series;
}

struct series *burst_series(struct burst *burst, int rank)
{
    return burst->is_pooled ? &burst->pool : burst->visitors[rank].series;
}

bool burst_has_run_on(const struct burst *burst, int rank)
{
    return burst->visitors[rank].runs > 0;
}

static bool is_precise(const struct statistics *warm, double precision)
{
    if (precision <= 0)
        return false;
    bool is_standard = job.config.sampling.error == ERROR_STANDARD;
    return (is_standard ? statistics_standard_error(warm) : statistics_interval(warm)) < precision;
}

static bool is_mostly_cold(const struct series *series, uint64_t ordinal)
{
    return ordinal < EARLY_RUNS && 2 * series->cold[ordinal].samples.count > series->early_runs[ordinal];
}

/* Ranks run in turn, so the first runs of a pool would otherwise all be first calls. A rank that gets far ahead of the
 * ones that sample may have to do it itself. */
static bool would_waste_run(const struct series *series, const struct visitor *visitor, double runs)
{
    size_t cold_ranks = is_mostly_cold(series, 0) || is_mostly_cold(series, 1) ? series->early_runs[0] : 0;
    size_t enough = (size_t)fmax(1, fmin(MOST_COLD_RANKS, runs / 6));
    bool is_ahead = visitor->calls > series->warm.samples.count + EARLY_RUNS;
    return visitor->runs == 0 && cold_ranks >= (is_ahead ? 2 * enough : enough);
}

/* A rank's 32nd call, its 128th and so on, in one of the ranks whose memory is already touched. */
static bool takes_check(struct series *series, const struct visitor *visitor)
{
    uint64_t call = visitor->calls + 1;
    if (visitor->runs == 0 || call < FIRST_CHECK || (call & (call - 1)) != 0 ||
        __builtin_ctzll(call / FIRST_CHECK) % 2 != 0 || call <= series->last_check)
        return false;
    series->last_check = call;
    return true;
}

enum verdict burst_judge(struct burst *burst, const struct rank *self, struct sampling_rule rule, double size)
{
    const struct visitor *visitor = &burst->visitors[rank_number(self)];
    struct series *series = burst->is_pooled ? &burst->pool : burst_own_series(burst, rank_number(self));
    burst->least_size = burst->runs + burst->skips == 0 ? size : fmin(burst->least_size, size);
    burst->most_size = fmax(burst->most_size, size);
    if (burst->calls_mpi || series->runs == 0 ||
        (size > 0 && series->warm.largest_size == 0 && series->guessed.largest_size == 0))
        return VERDICT_SAMPLE;
    if (burst->is_loaded)
        return VERDICT_SKIP;
    if ((double)series->runs >= rule.runs || is_precise(&series->warm, rule.precision))
        return rule.checks && takes_check(series, visitor) ? VERDICT_CHECK : VERDICT_SKIP;
    return rule.saves_warm_runs && would_waste_run(series, visitor, rule.runs) ? VERDICT_SKIP : VERDICT_SAMPLE;
}

static const struct statistics *statistics_for(const struct series *series, uint64_t call, double size)
{
    if (is_mostly_cold(series, call))
        return &series->cold[call];
    bool has_warm = series->warm.samples.count > 0 && (size == 0 || series->warm.largest_size > 0);
    return has_warm ? &series->warm : &series->guessed;
}

/* Of the rank's next `count` calls. */
static double cost_of_skips(struct burst *burst, int rank, double size, uint64_t count)
{
    const struct series *series = burst_series(burst, rank);
    struct visitor *visitor = &burst->visitors[rank];
    bool draws = job.config.sampling.charge == CHARGE_DRAW;
    uint64_t stream = 0;
    if (draws)
        stream = random_stream(map_mix(job.config.engine.platform.seed, map_hash_name(burst->key)),
                               map_mix((uint64_t)rank, visitor->calls));
    double total = 0;
    for (uint64_t end = visitor->calls + count; visitor->calls < end;) {
        const struct statistics *statistics = statistics_for(series, visitor->calls, size);
        uint64_t alike = draws || visitor->calls < EARLY_RUNS ? 1 : end - visitor->calls;
        double seconds =
            draws ? statistics_draw(statistics, size, &stream) : (double)alike * statistics_expect(statistics, size);
        burst->guessed_seconds += statistics == &series->guessed ? seconds : 0;
        burst->far_seconds += size > FAR_FACTOR * statistics->largest_size ? seconds : 0;
        visitor->calls += alike;
        total += seconds;
    }
    return total;
}

static void tally(const struct rank *self, double seconds)
{
    if (self->current == &self->main)
        bursts.tallies[rank_number(self)] += seconds;
}

/* The time joins the burst that is under way. To end that would drop the short pieces between two skips. */
void burst_skip(struct burst *burst, struct rank *self, uint64_t pause, double size, uint64_t count)
{
    double seconds = cost_of_skips(burst, rank_number(self), size, count);
    burst->skips += count;
    burst->skipped_seconds += seconds;
    tally(self, seconds);
    call_end_pause(pause, seconds);
    if (!job.config.simulate_computation && seconds > 0) {
        CALL_ENTER_TIMED("a sampled burst", NULL);
        self->current->timed_seconds += seconds;
        rank_compute(self, seconds * job.config.flops_a_second);
        call_leave(self);
    }
}

static long count_faults(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_THREAD, &usage) == 0 ? usage.ru_minflt : 0;
}

static double seconds_of_a_fault(void)
{
    static double seconds;
    if (seconds > 0)
        return seconds;
    volatile char *pages = memory_reserve(PROBED_PAGES * PAGE_BYTES, PAGE_BYTES, PROT_READ | PROT_WRITE);
    double start = real_seconds(CLOCK_MONOTONIC);
    for (size_t i = 0; pages && i < PROBED_PAGES; i++)
        pages[i * PAGE_BYTES] = 1;
    seconds = (real_seconds(CLOCK_MONOTONIC) - start) / PROBED_PAGES;
    return seconds;
}

static bool may_be_cold(const struct burst *burst, const struct rank *self)
{
    return job.config.simulate_computation && job.config.sampling.sets_first_touch_apart &&
           burst->visitors[rank_number(self)].runs < EARLY_RUNS;
}

/* The stopwatch is left to go on from what it shows. */
static void read_clocks(const struct thread *thread, struct run *run)
{
    run->seconds = thread->timed_seconds;
    run->waited_seconds = thread->actor.date - thread->computed_seconds;
    if (!job.config.simulate_computation)
        return;
    double so_far = fmax(0, stopwatch_read(&job.stopwatch));
    run->seconds += so_far;
    stopwatch_go_on(&job.stopwatch, so_far);
}

void burst_begin_run(struct burst *burst, struct rank *self, uint64_t pause, struct run *run)
{
    run->mpi_calls = self->current->mpi_calls;
    run->faults = may_be_cold(burst, self) ? count_faults() : -1;
    call_end_pause(pause, 0);
    read_clocks(self->current, run);
}

static void add_sample(struct series *series, uint64_t ordinal, struct sample sample, double fault_seconds)
{
    series->runs++;
    if (ordinal < EARLY_RUNS)
        series->early_runs[ordinal]++;
    if (ordinal >= EARLY_RUNS || fault_seconds <= COLD_SHARE * sample.seconds) {
        statistics_add(&series->warm, sample);
        return;
    }
    statistics_add(&series->cold[ordinal], sample);
    sample.seconds -= fmin(fault_seconds, MOST_FAULT_SHARE * sample.seconds);
    statistics_add(&series->guessed, sample);
}

static void add_check(struct burst *burst, const struct series *series, uint64_t call, struct sample sample)
{
    double expected = statistics_expect(statistics_for(series, call, sample.size), sample.size);
    if (call + 1 < burst->drift_call || expected <= 0)
        return;
    if (call + 1 > burst->drift_call) {
        burst->drift = 0;
        burst->drift_checks = 0;
        burst->drift_call = call + 1;
    }
    burst->drift += sample.seconds / expected;
    burst->drift_checks++;
}

uint64_t burst_end_run(struct burst *burst, struct rank *self, const struct run *run)
{
    struct run end = {0};
    read_clocks(self->current, &end);
    uint64_t pause = processor_ticks();
    burst->calls_mpi |= self->current->mpi_calls != run->mpi_calls;
    if (burst->calls_mpi)
        return pause;
    long faults = run->faults < 0 ? 0 : count_faults() - run->faults;
    /* What it waited for its other threads, or slept, counts as the computation that would take as long. */
    double waited =
        (end.waited_seconds - run->waited_seconds) * rank_actor(self)->cpu->speed / job.config.flops_a_second;
    struct sample sample = {fmax(0, end.seconds - run->seconds + waited), run->size};
    struct visitor *visitor = &burst->visitors[rank_number(self)];
    struct series *series = burst_series(burst, rank_number(self));
    if (run->is_check)
        add_check(burst, series, visitor->calls, sample);
    else
        add_sample(series, visitor->runs, sample, faults > 0 ? (double)faults * seconds_of_a_fault() : 0);
    visitor->runs++;
    visitor->calls++;
    burst->runs++;
    tally(self, end.seconds - run->seconds);
    return pause;
}
