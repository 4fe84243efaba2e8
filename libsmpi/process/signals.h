/* libsmpi/process/signals.h: a rank's signal handlers, mask and timer. They are ours to keep; the real process has
 * only handlers that pass a signal on: a fault to the rank that made it, and one from outside to every rank. */
#ifndef LIBSMPI_PROCESS_SIGNALS_H
#define LIBSMPI_PROCESS_SIGNALS_H

#include "libsmpi/job/job.h"

#include <signal.h>

struct signal_action {
    int number;
    struct sigaction action;
};

struct signals {
    ARRAY_OF(struct signal_action) actions; /* those that have been set */
    sigset_t blocked;
    uint64_t deferred; /* came while blocked */
    sigset_t awaited;  /* by a thread in sigwait */
    struct thread *waiter;
    bool restarts; /* the last handler that ran has system calls go on */
    struct rank *rank;
    struct event timer;
    double timer_date, timer_period;
};

void signals_prepare(void);
/* Whether the rank has a handler of its own for any. */
bool signals_are_handled(const struct rank *rank);
/* Of the running rank; made on first use. */
struct signals *signals_own(void);
/* On the engine's side. */
void signals_send(struct rank *rank, int number);
void signals_stop_timer(struct rank *rank);
/* In a child process: makes the rank's handlers and mask the real ones. */
void signals_make_real(void);

/* Those that have come from outside, and that the engine's loop must hand to signals_spread. */
extern volatile uint64_t signals_from_outside;
void signals_spread(void);

#endif
