/* libsmpi/burst/stopwatch.h: measures the CPU time of a burst of the program's own code.
 *
 * Asking Linux for CPU time is a system call, too dear for every MPI call. So a burst is timed by the processor's
 * counter, and only a long one is corrected for the time that the thread spent off the processor. */
#ifndef LIBSMPI_BURST_STOPWATCH_H
#define LIBSMPI_BURST_STOPWATCH_H

#include "kernel/context/processor.h"

struct stopwatch {
    uint64_t started;
    double tick_seconds;
    uint64_t long_ticks;
    /* The last moment at which both clocks were read. */
    uint64_t checked_ticks;
    double checked_cpu_seconds;
};

/* Finds the counter's rate, which takes a fraction of a millisecond. */
void stopwatch_init(struct stopwatch *stopwatch);
/* Reads both clocks, and returns the seconds spent off the processor since they were last read. */
double stopwatch_check(struct stopwatch *stopwatch);

static inline void stopwatch_start(struct stopwatch *stopwatch)
{
    stopwatch->started = processor_ticks();
    if (stopwatch->started - stopwatch->checked_ticks > stopwatch->long_ticks) {
        stopwatch_check(stopwatch);
        stopwatch->started = processor_ticks();
    }
}

/* Starts it with that many seconds on it. */
static inline void stopwatch_go_on(struct stopwatch *stopwatch, double seconds)
{
    stopwatch_start(stopwatch);
    stopwatch->started -= (uint64_t)(seconds / stopwatch->tick_seconds);
}

/* Takes off the time since that reading of the counter, and adds `seconds` instead. */
static inline void stopwatch_leave_out(struct stopwatch *stopwatch, uint64_t since, double seconds)
{
    stopwatch->started -= (uint64_t)(seconds / stopwatch->tick_seconds);
    stopwatch->started += processor_ticks() - since;
}

/* Its time so far in seconds, with no correction and no system call. */
static inline double stopwatch_peek(const struct stopwatch *stopwatch)
{
    return (double)(int64_t)(processor_ticks() - stopwatch->started) * stopwatch->tick_seconds;
}

/* In seconds. It may be slightly below 0. */
static inline double stopwatch_read(struct stopwatch *stopwatch)
{
    int64_t ticks = (int64_t)(processor_ticks() - stopwatch->started);
    double seconds = (double)ticks * stopwatch->tick_seconds;
    return ticks > (int64_t)stopwatch->long_ticks ? seconds - stopwatch_check(stopwatch) : seconds;
}

#endif
