#include "libsmpi/sample/burst.h"
#include "libsmpi/sample/targets.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { LISTED_BURSTS = 12 };
/* A mean is not to be trusted if its 95% interval reaches further than this share of it. */
static const double WIDEST_INTERVAL = 0.1;
/* The same for the share of the charged time that rests on a guess, or on an extrapolation. */
static const double MOST_DOUBTFUL_SHARE = 0.2;
/* One call may be slowed nearly this much by the machine alone. */
static const double NOTABLE_DRIFT = 1.75;
/* A burst with less of all the computation can hardly spoil the prediction. */
static const double NOTABLE_SHARE = 0.005;
static const double NOTABLE_SECONDS = 0.01;
/* Timing a burst adds some tenths of a microsecond. */
static const double SHORTEST_SECONDS = 5e-6;

/* Means over the burst's series. */
struct digest {
    double seconds, interval, samples, largest_size;
};

static struct digest digest_of(struct burst *burst)
{
    struct digest sum = {0};
    double count = 0;
    for (uint32_t rank = 0; rank < (burst->is_pooled ? 1 : job.rank_count); rank++) {
        const struct series *series = burst_series(burst, (int)rank);
        if (!series || series->runs == 0)
            continue;
        const struct statistics *statistics = &series->warm;
        if (statistics->samples.count == 0)
            statistics = series->cold[0].samples.count > 0 ? &series->cold[0] : &series->guessed;
        sum.seconds += statistics_expect(statistics, statistics->largest_size);
        sum.interval += statistics_interval(statistics);
        sum.samples += (double)statistics->samples.count;
        sum.largest_size = fmax(sum.largest_size, statistics->largest_size);
        count++;
    }
    return (struct digest){sum.seconds / count, sum.interval / count, sum.samples / count, sum.largest_size};
}

static bool has_times(const struct burst *burst)
{
    return job.config.simulate_computation ? burst->runs > 0 || burst->is_loaded : burst->is_loaded;
}

static void list_burst(struct burst *burst)
{
    char cost[128] = "";
    if (has_times(burst)) {
        struct digest digest = digest_of(burst);
        int length = snprintf(cost, sizeof cost, "; %s", units_show_time(digest.seconds).text);
        if (isfinite(digest.interval))
            length += snprintf(cost + length, sizeof cost - (size_t)length, " +-%.1f%%", 100 * digest.interval);
        if (burst->is_fitted)
            snprintf(cost + length, sizeof cost - (size_t)length, " at size %.10g", digest.largest_size);
    }
    diag_note("    %s: %" PRIu64 " run, %" PRIu64 " skipped%s%s", burst->title, burst->runs, burst->skips, cost,
              burst->is_loaded ? ", loaded" : "");
}

static void warn_of_doubts(struct burst *burst)
{
    struct digest digest = digest_of(burst);
    const char *remedy = burst->is_of_macro ? "let it run more often, or give each kind of work a tag"
                         : burst->is_pooled
                             ? "raise smpi/sample-runs, set smpi/sample-scope:rank, or fit it to its arguments"
                             : "raise smpi/sample-runs, or fit it to its arguments";
    if (burst->guessed_seconds > MOST_DOUBTFUL_SHARE * burst->skipped_seconds)
        diag_warning(NO_PLACE,
                     "%s: its runs were slowed by page faults, and its later cost is a guess; let it run more often",
                     burst->title);
    else if (isinf(digest.interval))
        diag_warning(NO_PLACE, "%s: its time rests on too few runs to be trusted; let it run more often", burst->title);
    else if (digest.interval > WIDEST_INTERVAL)
        diag_warning(NO_PLACE, "%s: its time varied too much to be trusted (+-%.0f%% from %.0f runs); %s", burst->title,
                     100 * digest.interval, digest.samples, remedy);
    double drift = burst->drift_checks > 0 ? burst->drift / (double)burst->drift_checks : 1;
    if (fmax(drift, 1 / drift) > NOTABLE_DRIFT)
        diag_warning(NO_PLACE,
                     "%s: call %" PRIu64 " took %.2g times as long as its samples, so its cost may drift; fit it to "
                     "its arguments with NAME@POSITIONS, or do not sample it",
                     burst->title, burst->drift_call, drift);
    if (burst->is_fitted && !burst->is_loaded && burst->least_size == burst->most_size)
        diag_warning(NO_PLACE,
                     "%s: its size was %.10g in every call; if it should not be, check the positions, and that the "
                     "function is not static, since a compiler may then drop arguments",
                     burst->title, burst->most_size);
    if (burst->far_seconds > MOST_DOUBTFUL_SHARE * burst->skipped_seconds)
        diag_warning(
            NO_PLACE,
            "%s: it was predicted for sizes over ten times the largest sample's, %.10g; sample a run with larger calls",
            burst->title, digest.largest_size);
    if (digest.seconds < SHORTEST_SECONDS)
        diag_warning(NO_PLACE, "%s: at %s it is too short to be timed well; sample the code around it instead",
                     burst->title, units_show_time(digest.seconds).text);
}

static int compare_bursts(const void *first, const void *second)
{
    const struct burst *a = *(struct burst *const *)first;
    const struct burst *b = *(struct burst *const *)second;
    return (a->skipped_seconds < b->skipped_seconds) - (a->skipped_seconds > b->skipped_seconds);
}

static struct burst add_up(void)
{
    struct burst total = {0};
    for (size_t i = 0; i < bursts.list.count; i++) {
        total.runs += bursts.list.items[i]->runs;
        total.skips += bursts.list.items[i]->skips;
        total.skipped_seconds += bursts.list.items[i]->skipped_seconds;
    }
    return total;
}

static void list_bursts(struct burst total)
{
    char saving[64] = "";
    if (total.skipped_seconds > 0)
        snprintf(saving, sizeof saving, ", which saved %s", units_show_time(total.skipped_seconds).text);
    diag_note("sampling ran %" PRIu64 " bursts and skipped %" PRIu64 "%s%s", total.runs, total.skips, saving,
              total.skips > 0 ? "; the program's own results mean nothing" : "");
    qsort(bursts.list.items, bursts.list.count, sizeof(struct burst *), compare_bursts);
    size_t count = 0;
    for (size_t i = 0; i < bursts.list.count; i++)
        if (bursts.list.items[i]->title && !bursts.list.items[i]->calls_mpi && count++ < LISTED_BURSTS)
            list_burst(bursts.list.items[i]);
    if (count > LISTED_BURSTS)
        diag_note("    and %zu that saved less", count - LISTED_BURSTS);
}

/* A rank that never runs a burst lacks its output, and what it does with that may take another time. */
static void warn_of_other_code(const struct burst *burst)
{
    double counts[2] = {0};
    double other_seconds[2] = {0};
    double most_seconds = 0;
    for (uint32_t rank = 0; rank < job.rank_count; rank++) {
        double tally = bursts.tallies[rank];
        bool has_run = burst_has_run_on(burst, (int)rank);
        counts[has_run] += tally > 0;
        other_seconds[has_run] += tally > 0 ? job.ranks[rank].main.timed_seconds - tally : 0;
        most_seconds = fmax(most_seconds, job.ranks[rank].main.timed_seconds);
    }
    double without = other_seconds[false] / counts[false];
    double with = other_seconds[true] / counts[true];
    if (fabs(with - without) > MOST_DOUBTFUL_SHARE * most_seconds && fabs(with - without) > NOTABLE_SECONDS)
        diag_warning(
            NO_PLACE,
            "the code that is not sampled took %s on the ranks that made samples and %s on the others, so its time may "
            "depend on what the skipped code writes; try --cfg=smpi/sample-scope:rank",
            units_show_time(fmax(0, with)).text, units_show_time(fmax(0, without)).text);
}

void sample_report(void)
{
    struct burst total = add_up();
    if (total.runs + total.skips > 0)
        list_bursts(total);
    if (total.skipped_seconds > 0 && job.config.simulate_computation)
        warn_of_other_code(bursts.list.items[0]); /* the one that saved the most, now that they are sorted */
    targets_report();
    for (size_t i = 0; i < bursts.list.count; i++) {
        struct burst *burst = bursts.list.items[i];
        if (!burst->title)
            diag_warning(
                NO_PLACE,
                "the loaded samples of '%s' were not used; give the -sample that they were saved with, or none",
                burst->key);
        else if (burst->calls_mpi && burst->skips > 0)
            diag_warning(NO_PLACE,
                         "%s: it called MPI after it had been skipped %" PRIu64 " times, so the prediction may lack "
                         "messages; sample only code that computes",
                         burst->title, burst->skips);
        else if (burst->calls_mpi)
            diag_warning(NO_PLACE, "%s: it calls MPI, so it was never skipped; sample only code that computes",
                         burst->title);
        else if (burst->skipped_seconds > NOTABLE_SHARE * fmax(job.timed_seconds, total.skipped_seconds) &&
                 has_times(burst))
            warn_of_doubts(burst);
    }
}

void sample_explain_failure(void)
{
    uint64_t skips = add_up().skips;
    if (skips > 0)
        diag_line("Sampling had skipped %" PRIu64
                  " bursts. If the program needs what one of them writes or allocates, do "
                  "not sample it.",
                  skips);
}
