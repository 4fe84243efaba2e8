/* libsmpi/job/pulse.h: calls a function at intervals, from a signal handler, whatever the ranks are running. */
#ifndef LIBSMPI_JOB_PULSE_H
#define LIBSMPI_JOB_PULSE_H

#include <signal.h>
#include <stdbool.h>

/* Programs hardly use it, and debuggers let it pass without stopping. */
#define PULSE_SIGNAL SIGURG

enum pulse_clock { PULSE_BY_CPU_TIME, PULSE_BY_REAL_TIME /* finer, but it may interrupt a system call */ };

/* `listener` must not yield. Returns false, with errno, if Linux gives no timer. */
bool pulse_start(enum pulse_clock clock, long nanoseconds, void (*listener)(ucontext_t *interrupted));
void pulse_stop_all(void);

#endif
