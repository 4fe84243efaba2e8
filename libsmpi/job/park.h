/* libsmpi/job/park.h: a thread waits at an address until another thread of its rank wakes it, as with a futex. */
#ifndef LIBSMPI_JOB_PARK_H
#define LIBSMPI_JOB_PARK_H

#include "libsmpi/job/job.h"

enum wake_reason { WOKEN_BY_THREAD, WOKEN_BY_DEADLINE, WOKEN_BY_SIGNAL };

/* `deadline` is a date, or INFINITY. With a NULL address it is a sleep. */
enum wake_reason park(struct rank *self, const void *address, double deadline);
/* Wakes up to `most` threads at the running thread's date, and returns how many. One alone is the first that came. */
int park_wake(struct rank *self, const void *address, int most);
/* On the engine's side: ends the thread's wait, here or in MPI, so that it heeds a signal. */
void park_interrupt(struct thread *thread);

#endif
