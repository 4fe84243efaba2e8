#include "kernel/engine/stats.h"

#include "kernel/base/memory.h"
#include "kernel/base/real_time.h"

static const char *const STAGE_NAMES[STAGES] = {
    [STAGE_OUTSIDE] = "setting up, and the rest",
    [STAGE_TURNS] = "the program's code and calls",
    [STAGE_REQUESTS] = "applying their requests",
    [STAGE_EVENTS] = "events",
    [STAGE_SHARING] = "sharing links",
    [STAGE_WAITING] = "waiting for other threads",
};

struct stats *stats_create(void)
{
    struct stats *stats = xcalloc(1, sizeof *stats);
    stats->start_seconds = real_seconds(CLOCK_MONOTONIC);
    stats->stage_start = processor_ticks();
    return stats;
}

static void print_rounds(const struct stats *stats)
{
    uint64_t rounds = 0;
    uint64_t turns = 0;
    for (int i = 0; i < ROSTER_SIZE_CLASSES; i++) {
        rounds += stats->by_size[i].rounds;
        turns += stats->by_size[i].turns;
    }
    diag_line("smpi: %lu rounds, of %.1f turns on average", rounds, rounds ? (double)turns / (double)rounds : 0);
    diag_line("    %-20s %12s %12s %12s", "size", "rounds", "in parallel", "turns");
    for (int i = 0; i < ROSTER_SIZE_CLASSES; i++) {
        char sizes[32];
        snprintf(sizes, sizeof sizes, i == 0 ? "%lu" : "%lu to %lu", 1UL << i, (2UL << i) - 1);
        if (stats->by_size[i].rounds > 0)
            diag_line("    %-20s %12lu %12lu %12lu", sizes, stats->by_size[i].rounds, stats->by_size[i].shared_rounds,
                      stats->by_size[i].turns);
    }
    if (stats->excursions > 0)
        diag_line("smpi: %lu bursts moved to other threads, and ran there for %.3f s", stats->excursions,
                  stats->seconds_away);
}

void stats_print(struct stats *stats, uint32_t workers)
{
    stats_enter(stats, STAGE_OUTSIDE);
    double seconds = real_seconds(CLOCK_MONOTONIC) - stats->start_seconds;
    double ticks = 0;
    for (enum stage stage = 0; stage < STAGES; stage++)
        ticks += (double)stats->ticks[stage];
    print_rounds(stats);
    diag_line("smpi: %.3f s of real time since the platform was read, on %u thread%s", seconds, workers,
              workers > 1 ? "s" : "");
    for (enum stage stage = 0; stage < STAGES; stage++) {
        double share = (double)stats->ticks[stage] / ticks;
        diag_line("    %-30s %9.3f s %5.1f%%", STAGE_NAMES[stage], share * seconds, 100 * share);
    }
}
