/* Burns a known CPU time, so that a prediction can be derived. */
#ifndef SPIN_H
#define SPIN_H

#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* The system call gets past smpirun's simulated clock. */
static inline double real_cpu_seconds(void)
{
    struct timespec now = {0, 0};
    long result = SYS_clock_gettime;
    __asm__ volatile("syscall" : "+a"(result) : "D"(CLOCK_THREAD_CPUTIME_ID), "S"(&now) : "rcx", "r11", "memory");
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline void spin(double seconds)
{
    for (double start = real_cpu_seconds(); real_cpu_seconds() - start < seconds;)
        continue;
}

#endif
