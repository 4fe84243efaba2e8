#include "libsmpi/launch/summary.h"

#include "libsmpi/check/handles.h"
#include "libsmpi/failure/failure.h"
#include "libsmpi/fold/fold.h"
#include "libsmpi/job/source.h"
#include "libsmpi/p2p/poll.h"
#include "libsmpi/sample/sample.h"

#include <math.h>
#include <stdlib.h>

/* The shares of the predicted time above which what was left out, or added, deserves a warning. */
static const double NOTABLE_DROPPED_SHARE = 0.05;
static const double NOTABLE_DOUBTFUL_SHARE = 0.01;
/* The same for the computation that was timed in pieces too small. */
static const double NOTABLE_BRIEF_SHARE = 0.25;
/* And for what was timed on helpers. */
static const double NOTABLE_AWAY_SHARE = 0.02;
/* Below this, in seconds a rank, what was dropped is mostly the cost of the calls themselves. */
static const double NOTABLE_DROPPED_SECONDS = 1e-3;

/* Seconds are means over the ranks, but for the two maxima. */
struct totals {
    double end, most_doubtful;
    double lived, computed, slept, dropped;
    const struct rank *unfinalized;
};

static struct totals add_up(void)
{
    struct totals totals = {0};
    for (const struct rank *rank = job.ranks; rank < job.ranks + job.rank_count; rank++) {
        totals.end = fmax(totals.end, rank->end_date);
        totals.most_doubtful = fmax(totals.most_doubtful, poll_doubtful_seconds(rank));
        totals.lived += (rank->end_date - rank->command->world->start_date) / job.rank_count;
        totals.computed += rank->main.computed_seconds / job.rank_count;
        totals.slept += rank->main.slept_seconds / job.rank_count;
        totals.dropped += rank->main.dropped_seconds / job.rank_count;
        if (!totals.unfinalized && rank->openings > 0)
            totals.unfinalized = rank;
    }
    return totals;
}

static void warn_of_doubts(const struct totals *totals)
{
    if (totals->unfinalized && !job.failed)
        diag_warning(NO_PLACE, "rank %s ended without calling %s; a real MPI would kill the job there",
                     rank_name(totals->unfinalized).text,
                     totals->unfinalized->world ? "MPI_Finalize" : "MPI_Session_finalize");
    failure_report_lost_messages();
    if (!job.failed)
        handles_report_leaks();
    if (totals->dropped > NOTABLE_DROPPED_SHARE * totals->end && totals->dropped > NOTABLE_DROPPED_SECONDS)
        diag_warning(NO_PLACE,
                     "bursts shorter than %g s were dropped, and they add up to %.3g s a rank; to charge them, with "
                     "the cost of timing them, set --cfg=smpi/cpu-threshold:0",
                     job.config.cpu_threshold, totals->dropped);
    if (totals->most_doubtful > NOTABLE_DOUBTFUL_SHARE * totals->end)
        diag_warning(
            NO_PLACE,
            "a polling loop was hurried by %.3g s and then gave up; that is right if it ends on a timeout, but "
            "if it counts its turns, raise --cfg=smpi/poll-patience above their number",
            totals->most_doubtful);
    if (job.brief_thread_seconds > NOTABLE_BRIEF_SHARE * job.timed_seconds &&
        job.brief_thread_seconds > NOTABLE_DROPPED_SECONDS)
        diag_warning(NO_PLACE,
                     "%.0f%% of the computation lay between meetings of threads only microseconds apart; such bursts "
                     "run slower here than natively, so the prediction is too long; try a larger problem",
                     100 * job.brief_thread_seconds / job.timed_seconds);
    if (job.config.simulate_computation && job.seconds_away > NOTABLE_AWAY_SHARE * job.timed_seconds)
        diag_warning(NO_PLACE,
                     "bursts were timed on several threads at once, and code that is bound by memory then slows "
                     "itself; check the prediction with --cfg=contexts/nthreads:1");
    if (job.config.simulate_computation && job.config.host_speed < 1e-3 * platform_top_speed(job.platform))
        diag_warning(NO_PLACE,
                     "computation counts for almost nothing, because this machine is taken to do %g flop/s and the "
                     "platform's hosts do %g; set --cfg=smpi/host-speed",
                     job.config.host_speed, platform_top_speed(job.platform));
}

static void print_division(const struct totals *totals)
{
    double percent = totals->lived > 0 ? 100 / totals->lived : 0;
    double in_mpi = fmax(0, totals->lived - totals->computed - totals->slept);
    char asleep[64] = "";
    if (totals->slept > 0)
        snprintf(asleep, sizeof asleep, ", asleep %.6f s (%.1f%%)", totals->slept, totals->slept * percent);
    diag_note("the mean rank: computing %.6f s (%.1f%%), in MPI %.6f s (%.1f%%)%s", totals->computed,
              totals->computed * percent, in_mpi, in_mpi * percent, asleep);
    if (job.config.simulate_computation)
        diag_note("computation was timed taking one core of this machine as %g Gflop/s (smpi/host-speed)",
                  job.config.host_speed / 1e9);
    else
        diag_note("computation was not timed");
    if (job.config.computation_scale != 1)
        diag_note("its times were multiplied by %g (smpi/computation-scale)", job.config.computation_scale);
}

static void explain_command(const struct command *command)
{
    const struct world *world = command->world;
    char *ranks = command->size > 1 ? xformat("Ranks %u-%u run", command->first, command->first + command->size - 1)
                                    : xformat("Rank %u runs", command->first);
    if (world->spawner)
        diag_line("%s %s, from rank %u of world %u, which rank %d spawned at %s.", ranks, command->arguments[0],
                  command->first - world->first, world->number, rank_number(world->spawner),
                  source_of_call(world->site));
    else
        diag_line("%s %s.", ranks, command->arguments[0]);
    free(ranks);
}

static bool is_of_interest(const struct command *command)
{
    for (uint32_t rank = command->first; rank < command->first + command->size && rank < job.rank_count; rank++)
        if (!job.ranks[rank].ended || &job.ranks[rank] == job.failed)
            return true;
    return false;
}

void summary_explain_numbers(void)
{
    enum { COMMANDS_SHOWN = 12 };
    size_t count = 0;
    if (job.worlds.count == 1 && job.worlds.items[0]->commands.count == 1)
        return;
    for (size_t i = 0; i < job.worlds.count; i++) {
        const struct world *world = job.worlds.items[i];
        for (size_t j = 0; j < world->commands.count; j++)
            if (is_of_interest(&world->commands.items[j]) && count++ < COMMANDS_SHOWN)
                explain_command(&world->commands.items[j]);
    }
    if (count > COMMANDS_SHOWN)
        diag_line("And so on, for %zu more commands.", count - COMMANDS_SHOWN);
}

int summary_report(void)
{
    bool complete = job.living_ranks == 0;
    if (!complete && !(job.failed && !rank_has_left_mpi(job.failed)) && !failure_report_stall())
        failure_report_deadlock();
    struct totals totals = add_up();
    if (complete && !(job.failed && totals.unfinalized)) {
        sample_report();
        fold_report();
        warn_of_doubts(&totals);
        diag_note("predicted time %.9f s on %u rank%s", totals.end, job.rank_count, job.rank_count > 1 ? "s" : "");
        if (job.worlds.count > 1)
            diag_note("%u of them came from %zu spawn%s, taken to last %g s each (smpi/spawn)",
                      job.rank_count - job.worlds.items[0]->size, job.worlds.count - 1, job.worlds.count > 2 ? "s" : "",
                      job.config.spawn_cost);
        print_division(&totals);
        if (job.config.display_timing)
            diag_line("Simulated time: %g seconds.", totals.end);
    }
    if (!job.failed)
        return complete ? EXIT_SUCCESS : EXIT_FAILURE;
    diag_error(NO_PLACE, "rank %s exited with status %d at %.9f s%s", rank_name(job.failed).text, job.status,
               job.failed->end_date, complete ? "" : ", and the ranks still running were stopped");
    return job.status;
}
