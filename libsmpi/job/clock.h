/* libsmpi/job/clock.h: reading the simulated clock, and hurrying the loops that do nothing else. */
#ifndef LIBSMPI_JOB_CLOCK_H
#define LIBSMPI_JOB_CLOCK_H

#include "libsmpi/job/job.h"

/* In a loop that waits, one turn may last this share of the wait so far, which bounds how late it ends. */
#define HURRY_SHARE 0.005
/* No wait is this long, in seconds: a loop that has lasted longer is endless. */
#define ENDLESS_SECONDS 1e8

/* Inside a timed call: the running thread's date, in seconds. Reading it takes time, so that a loop on it ends. */
double clock_read(struct rank *self);

#endif
