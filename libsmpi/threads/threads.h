/* libsmpi/threads/threads.h: a rank's threads, as actors. We replace POSIX's threads and what they wait on, so each
 * thread's bursts are charged to a core of the simulated host, and a wait ends at the simulated date of its cause.
 * Outside a rank (in a child process, or a real thread) the replacements call libc's own. */
#ifndef LIBSMPI_THREADS_THREADS_H
#define LIBSMPI_THREADS_THREADS_H

#include "libsmpi/job/call.h"
#include "libsmpi/job/park.h"
#include "libsmpi/loader/program.h"

#include <pthread.h>
#include <time.h>

static inline bool clock_is_wall(clockid_t clock)
{
    return clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE || clock == CLOCK_TAI;
}

/* The simulated date at which a clock will show `time`; INFINITY for NULL. */
double threads_date_of(clockid_t clock, const struct timespec *time);

/* Charges the running thread's burst, and lets the others reach its date. A thread does so before anything that
 * they may be waiting for. `threads_meet_soon` passes over a burst so short that the meeting would distort it. */
void threads_meet(struct rank *self);
void threads_meet_soon(struct rank *self);
/* Parks the running thread, which has just met the others. Returns false if the deadline passed. */
bool threads_wait(struct rank *self, const char *call_name, const void *address, double deadline);
/* Linux's futex, from its six arguments. Returns a count or a negative error. */
long threads_futex(struct rank *self, const long arguments[6]);
/* The name of a wait in it, which is also how OpenMP's idle threads wait. */
extern const char threads_futex_call[];
/* Ends the running thread if it has been cancelled. */
void threads_heed_cancellation(struct rank *self);

/* From now on, threads that wait in the images' own system calls or that spin let the others run. */
void threads_set_traps(void);
/* From now on, a rank that computes heeds its signals, and lets others reach its windows. */
void threads_start_ticking(void);

/* The thread pointer for a new rank: the real one, unless its variables are too large to copy at each switch. */
char *threads_main_pointer(const struct program *program);
/* Makes room in each of the rank's threads for a program's thread-local variables, and gives them their values. */
void threads_add_local_data(struct rank *self, const struct program *program);
/* Runs the destructors of the running thread's thread-local variables; and of its keys, `with_keys`. */
void threads_destroy_local_data(struct rank *self, bool with_keys);

/* What ends the rank when its last thread has called pthread_exit. */
extern void (*threads_exit_rank)(int status);

extern const struct replacement thread_replacements[], key_replacements[], lock_replacements[],
    attribute_replacements[], c11_replacements[], futex_replacements[];
extern const struct interceptor openmp_interceptors[];

#endif
