/* How threads keep in step. Each runs ahead of the clock during a burst, so it first lets the clock catch up. */
#include "libsmpi/threads/posix.h"

#include "libsmpi/job/clock.h"

#include <errno.h>
#include <linux/futex.h>
#include <math.h>
#include <sched.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The error that a meeting which is passed over may leave. */
static const double SOON_SECONDS = 2e-6;
static const double YIELD_SECONDS = 1e-7;

const char threads_futex_call[] = "a wait for another thread";

#define ENTER(call_name) call_enter(&(struct call){.name = (call_name), .timed = true, .among_threads = true})

double threads_date_of(clockid_t clock, const struct timespec *time)
{
    if (!time)
        return INFINITY;
    return (double)(time->tv_sec - (clock_is_wall(clock) ? job.epoch : 0)) + 1e-9 * (double)time->tv_nsec;
}

void threads_meet(struct rank *self)
{
    if (!rank_has_threads(self))
        return;
    ENTER("a meeting of threads");
    rank_catch_up(self);
    call_leave(self);
}

void threads_meet_soon(struct rank *self)
{
    if (rank_has_threads(self) && job.config.simulate_computation && stopwatch_peek(&job.stopwatch) >= SOON_SECONDS)
        threads_meet(self);
}

bool threads_wait(struct rank *self, const char *call_name, const void *address, double deadline)
{
    /* What little burst there is counts as a delay: to yield for it would let what the caller has just seen change. */
    struct thread *thread = self->current;
    struct call call = {.name = call_name, .timed = true, .among_threads = true, .outer = thread->call};
    bool in_burst = job.config.simulate_computation && (!call.outer || call.outer->in_burst);
    double start = thread->actor.date;
    if (in_burst)
        actor_delay(&thread->actor,
                    fmax(0, stopwatch_read(&job.stopwatch)) * job.config.flops_a_second / thread->actor.cpu->speed);
    thread->call = &call;
    enum wake_reason reason = park(self, address, deadline);
    thread->computed_seconds += thread->actor.date - start;
    call_leave(self);
    rank_heed_signals(self);
    return reason != WOKEN_BY_DEADLINE;
}

long threads_futex(struct rank *self, const long arguments[6])
{
    const volatile int *word = (const int *)arguments[0];
    int operation = (int)arguments[1] & FUTEX_CMD_MASK;
    const struct timespec *time = (const struct timespec *)arguments[3];
    threads_meet(self);
    if (operation == FUTEX_WAKE || operation == FUTEX_WAKE_BITSET)
        return park_wake(self, (const void *)word, (int)arguments[2]);
    if (operation != FUTEX_WAIT && operation != FUTEX_WAIT_BITSET)
        return -ENOSYS;
    if (*word != (int)arguments[2])
        return -EAGAIN;
    double deadline =
        operation == FUTEX_WAIT
            ? rank_actor(self)->date + threads_date_of(CLOCK_MONOTONIC, time)
            : threads_date_of(arguments[1] & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC, time);
    return threads_wait(self, threads_futex_call, (const void *)word, deadline) ? 0 : -ETIMEDOUT;
}

/* A loop of these waits for something, and is hurried as one of polls is. */
int rank_sched_yield(void)
{
    SELF_OR_RETURN(sched_yield());
    struct posix_thread *posix = posix_of(self->current);
    ENTER("sched_yield");
    struct actor *actor = rank_actor(self);
    bool waits = rank_has_threads(self) && engine_pending(&job.engine) > 0;
    if (!waits || actor->date - posix->last_yield > SOON_SECONDS)
        posix->yielding_since = actor->date;
    actor_delay(actor, fmax(YIELD_SECONDS, HURRY_SHARE * (actor->date - posix->yielding_since)));
    rank_yield(self);
    posix->last_yield = actor->date;
    call_leave(self);
    rank_heed_signals(self);
    return 0;
}

static long rank_syscall(long number, ...)
{
    long arguments[6];
    va_list list;
    va_start(list, number);
    for (size_t i = 0; i < COUNT_OF(arguments); i++)
        arguments[i] = va_arg(list, long);
    va_end(list);
    struct rank *self = rank_current();
    if (!self || number != SYS_futex)
        return syscall(number, arguments[0], arguments[1], arguments[2], arguments[3], arguments[4], arguments[5]);
    long result = threads_futex(self, arguments);
    if (result < 0)
        errno = (int)-result;
    return result < 0 ? -1 : result;
}

const struct replacement futex_replacements[] = {
    REPLACE(syscall, rank_syscall),
    REPLACE(sched_yield, rank_sched_yield),
    REPLACE(pthread_yield, rank_sched_yield),
    {0},
};
