#include "libsmpi/job/pulse.h"

#include "libsmpi/job/job.h"

#include <errno.h>
#include <time.h>

enum { PULSE_LIMIT = 2 };

static struct {
    timer_t timer;
    void (*listener)(ucontext_t *interrupted);
} pulses[PULSE_LIMIT];
static volatile int pulse_count;

static void handle(int number, siginfo_t *signal, void *context)
{
    (void)number;
    int own_errno = errno;
    if (signal->si_code == SI_TIMER && signal->si_value.sival_int < pulse_count)
        pulses[signal->si_value.sival_int].listener(context);
    errno = own_errno;
}

bool pulse_start(enum pulse_clock clock, long nanoseconds, void (*listener)(ucontext_t *interrupted))
{
    struct sigaction action = {.sa_sigaction = handle, .sa_flags = SA_SIGINFO | SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, JOB_TICK_SIGNAL);
    sigaction(PULSE_SIGNAL, &action, NULL);
    /* Each rank then runs on a real thread of its own. */
    bool has_carriers = job.engine.factory == FACTORY_THREAD;
    struct sigevent event = {.sigev_notify = has_carriers ? SIGEV_SIGNAL : SIGEV_THREAD_ID,
                             .sigev_signo = PULSE_SIGNAL,
                             .sigev_value.sival_int = pulse_count,
                             ._sigev_un._tid = gettid()};
    clockid_t cpu_clock = has_carriers ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_THREAD_CPUTIME_ID;
    /* By real time the signal would go to the main thread, and not to the one that runs. */
    bool is_real = clock == PULSE_BY_REAL_TIME && !has_carriers;
    timer_t timer;
    if (pulse_count == PULSE_LIMIT || timer_create(is_real ? CLOCK_MONOTONIC : cpu_clock, &event, &timer) != 0)
        return false;
    pulses[pulse_count].timer = timer;
    pulses[pulse_count].listener = listener;
    pulse_count++;
    return timer_settime(timer, 0, &(struct itimerspec){{0, nanoseconds}, {0, nanoseconds}}, NULL) == 0;
}

void pulse_stop_all(void)
{
    while (pulse_count > 0)
        timer_delete(pulses[--pulse_count].timer);
}
