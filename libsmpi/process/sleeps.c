/* The sleeps, and the timeouts of waits on descriptors. */
#include "libsmpi/process/process.h"
#include "libsmpi/process/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <unistd.h>

static const long NANOSECONDS = 1000000000;
/* What a descriptor waits for may be another rank's doing, so it is looked at this often, in simulated seconds. */
static const double FIRST_LOOK_SECONDS = 1e-5;
static const double LOOK_SHARE = 0.01;

double sleep_until(struct rank *self, double date, const char *call_name)
{
    threads_heed_cancellation(self);
    CALL_ENTER_TIMED(call_name, NULL);
    struct thread *thread = self->current;
    double start = thread->actor.date;
    /* It yields even for no time: programs sleep to let other ranks print or write a file first. */
    bool whole = !self->pending_signals && park(self, NULL, fmax(date, start)) == WOKEN_BY_DEADLINE;
    thread->slept_seconds += thread->actor.date - start;
    double left = whole ? 0 : fmax(date - thread->actor.date, 1e-9);
    call_leave(self);
    threads_heed_cancellation(self);
    rank_heed_signals(self);
    return left;
}

/* The date, with the burst so far. */
static double now(struct rank *self)
{
    CALL_ENTER_TIMED("a sleep", NULL);
    call_leave(self);
    return rank_actor(self)->date;
}

static struct timespec as_timespec(double seconds)
{
    return (struct timespec){(time_t)seconds, (long)((seconds - floor(seconds)) * (double)NANOSECONDS)};
}

static int rank_clock_nanosleep(clockid_t clock, int flags, const struct timespec *wanted, struct timespec *left)
{
    struct rank *self = rank_current();
    if (!self)
        return clock_nanosleep(clock, flags, wanted, left);
    if (wanted->tv_sec < 0 || wanted->tv_nsec < 0 || wanted->tv_nsec >= NANOSECONDS)
        return EINVAL;
    double date =
        flags & TIMER_ABSTIME ? threads_date_of(clock, wanted) : now(self) + threads_date_of(CLOCK_MONOTONIC, wanted);
    children_let_run(date - rank_actor(self)->date);
    double rest = sleep_until(self, date, "nanosleep");
    if (rest > 0 && left && !(flags & TIMER_ABSTIME))
        *left = as_timespec(rest);
    return rest > 0 ? EINTR : 0;
}

static int fail_with(int error)
{
    if (error)
        errno = error;
    return error ? -1 : 0;
}

static int rank_nanosleep(const struct timespec *wanted, struct timespec *left)
{
    return fail_with(rank_clock_nanosleep(CLOCK_MONOTONIC, 0, wanted, left));
}

static int rank_usleep(useconds_t microseconds)
{
    return rank_nanosleep(&(struct timespec){microseconds / 1000000, (long)(microseconds % 1000000) * 1000}, NULL);
}

static unsigned rank_sleep(unsigned seconds)
{
    struct timespec left = {0};
    return rank_nanosleep(&(struct timespec){seconds, 0}, &left) == 0 ? 0 : (unsigned)left.tv_sec;
}

static int rank_pause(void)
{
    if (!rank_current())
        return pause();
    children_let_run(INFINITY);
    sleep_until(job.running, INFINITY, "pause");
    return fail_with(EINTR);
}

/* A child works in real time, and so does the world outside once nothing else is to come: the wait is then in both. */
int sleep_until_ready(struct rank *self, double seconds, int (*look)(void *context, int milliseconds), void *context)
{
    double start = now(self);
    for (;;) {
        double elapsed = rank_actor(self)->date - start;
        double step =
            look ? fmin(seconds - elapsed, fmax(FIRST_LOOK_SECONDS, LOOK_SHARE * elapsed)) : seconds - elapsed;
        bool is_real = process_libc()->children.count > 0 ||
                       (isinf(seconds) && (engine_pending(&job.engine) == 0 || elapsed > 1e6));
        int ready = look ? look(context, is_real && step > 0 ? (int)fmin(step * 1e3, 100) : 0) : 0;
        if (ready != 0 || (elapsed > 0 && step < 1e-9))
            return ready;
        if (!look)
            children_let_run(step);
        if (sleep_until(self, rank_actor(self)->date + fmax(step, 1e-9), "a wait on a descriptor") > 0)
            return fail_with(EINTR);
    }
}

struct selection {
    int count;
    fd_set *sets[3];
    fd_set asked[3];
};

static int look_by_select(void *context, int milliseconds)
{
    struct selection *selection = context;
    for (size_t i = 0; i < COUNT_OF(selection->sets); i++)
        if (selection->sets[i])
            *selection->sets[i] = selection->asked[i];
    return select(selection->count, selection->sets[0], selection->sets[1], selection->sets[2],
                  &(struct timeval){0, milliseconds * 1000L});
}

static int rank_select(int count, fd_set *reading, fd_set *writing, fd_set *failing, struct timeval *timeout)
{
    if (!rank_current() || count > FD_SETSIZE)
        return select(count, reading, writing, failing, timeout);
    struct selection selection = {count, {reading, writing, failing}, {{{0}}}};
    for (size_t i = 0; i < COUNT_OF(selection.sets); i++)
        if (selection.sets[i])
            selection.asked[i] = *selection.sets[i];
    double seconds = timeout ? (double)timeout->tv_sec + 1e-6 * (double)timeout->tv_usec : INFINITY;
    int ready = sleep_until_ready(job.running, seconds,
                                  count > 0 && (reading || writing || failing) ? look_by_select : NULL, &selection);
    if (ready == 0 && timeout)
        *timeout = (struct timeval){0};
    return ready;
}

struct polling {
    struct pollfd *descriptors;
    nfds_t count;
};

static int look_by_poll(void *context, int milliseconds)
{
    const struct polling *polling = context;
    return poll(polling->descriptors, polling->count, milliseconds);
}

static int rank_poll(struct pollfd *descriptors, nfds_t count, int milliseconds)
{
    if (!rank_current())
        return poll(descriptors, count, milliseconds);
    return sleep_until_ready(job.running, milliseconds < 0 ? INFINITY : milliseconds / 1e3,
                             count > 0 ? look_by_poll : NULL, &(struct polling){descriptors, count});
}

struct watching {
    int descriptor;
    struct epoll_event *events;
    int room;
};

static int look_by_epoll(void *context, int milliseconds)
{
    const struct watching *watching = context;
    return epoll_wait(watching->descriptor, watching->events, watching->room, milliseconds);
}

static int rank_epoll_wait(int descriptor, struct epoll_event *events, int room, int milliseconds)
{
    if (!rank_current())
        return epoll_wait(descriptor, events, room, milliseconds);
    return sleep_until_ready(job.running, milliseconds < 0 ? INFINITY : milliseconds / 1e3, look_by_epoll,
                             &(struct watching){descriptor, events, room});
}

bool sleep_until_input(struct rank *self, int descriptor)
{
    struct polling polling = {&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1};
    return sleep_until_ready(self, INFINITY, look_by_poll, &polling) >= 0;
}

bool sleep_until_readable(struct rank *self, int descriptor)
{
    struct polling polling = {&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1};
    if (descriptor < 0 || look_by_poll(&polling, 0) != 0 || (fcntl(descriptor, F_GETFL) & O_NONBLOCK))
        return true;
    while (!sleep_until_input(self, descriptor))
        if (!signals_own()->restarts)
            return fail_with(EINTR) == 0;
    return true;
}

const struct replacement sleep_replacements[] = {
    REPLACE_BY_NAME(clock_nanosleep),
    REPLACE_BY_NAME(nanosleep),
    REPLACE(thrd_sleep, rank_nanosleep),
    REPLACE_BY_NAME(usleep),
    REPLACE_BY_NAME(sleep),
    REPLACE_BY_NAME(pause),
    REPLACE_BY_NAME(select),
    REPLACE_BY_NAME(poll),
    REPLACE(__poll_chk, rank_poll),
    REPLACE_BY_NAME(epoll_wait),
    {0},
};
