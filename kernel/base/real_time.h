/* kernel/base/real_time.h: the clocks of the machine that runs the simulation, in seconds. */
#ifndef KERNEL_BASE_REAL_TIME_H
#define KERNEL_BASE_REAL_TIME_H

#include <time.h>

static inline double real_seconds(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline struct timespec real_timespec(double seconds)
{
    time_t whole = (time_t)seconds;
    return (struct timespec){whole, (long)((seconds - (double)whole) * 1e9)};
}

#endif
