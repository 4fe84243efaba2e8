#include "libsmpi/burst/stopwatch.h"

#include "kernel/base/real_time.h"

static const double CALIBRATION_SECONDS = 300e-6;
/* Shorter than a time slice, and long enough for a system call to vanish beside it. */
static const double LONG_SECONDS = 200e-6;

struct moment {
    uint64_t ticks;
    double seconds;
};

/* The tightest of a few tries, since an interrupt may fall between the two readings. */
static struct moment read_moment(void)
{
    struct moment best = {0};
    uint64_t best_spread = UINT64_MAX;
    for (int try = 0; try < 5; try++) {
        uint64_t before = processor_ticks();
        double seconds = real_seconds(CLOCK_MONOTONIC_RAW);
        uint64_t spread = processor_ticks() - before;
        if (spread < best_spread) {
            best = (struct moment){before + spread / 2, seconds};
            best_spread = spread;
        }
    }
    return best;
}

void stopwatch_init(struct stopwatch *stopwatch)
{
    struct moment first = read_moment();
    struct moment last = first;
    while (last.seconds - first.seconds < CALIBRATION_SECONDS)
        last = read_moment();
    *stopwatch =
        (struct stopwatch){.tick_seconds = (last.seconds - first.seconds) / (double)(last.ticks - first.ticks)};
    stopwatch->long_ticks = (uint64_t)(LONG_SECONDS / stopwatch->tick_seconds);
    stopwatch_check(stopwatch);
}

double stopwatch_check(struct stopwatch *stopwatch)
{
    uint64_t ticks = processor_ticks();
    double cpu_seconds = real_seconds(CLOCK_THREAD_CPUTIME_ID);
    double elapsed = (double)(ticks - stopwatch->checked_ticks) * stopwatch->tick_seconds;
    double absent = elapsed - (cpu_seconds - stopwatch->checked_cpu_seconds);
    /* Linux may take the processor away as that call ends. Such an absence must not come off the next burst. */
    stopwatch->checked_ticks = processor_ticks();
    stopwatch->checked_cpu_seconds = cpu_seconds;
    return absent > 0 ? absent : 0;
}
