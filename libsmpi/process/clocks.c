/* The clocks and the sleeps. A rank's CPU time is its date less its sleeps, since real MPI libraries spin as they wait.
 */
#include "libsmpi/process/process.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/time.h>
#include <sys/times.h>

#include <time.h>
#include <unistd.h>

/* Wall clocks start on 1 January 2025, whatever the real date, so that runs repeat. */
static const time_t EPOCH = 1735689600;
static const long NANOSECONDS = 1000000000;

#define ENTER(function_name) call_enter(&(struct call){.name = (function_name), .timed = true})

static struct timespec read_clock(clockid_t clock)
{
    struct rank *self = ENTER("clock_gettime");
    double seconds = call_read_clock(self);
    if (clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID)
        seconds = fmax(0, seconds - self->slept_seconds);
    call_leave(self);
    time_t whole = (time_t)seconds;
    long fraction = lround((seconds - (double)whole) * (double)NANOSECONDS);
    bool wall = clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE || clock == CLOCK_TAI;
    return (struct timespec){(wall ? EPOCH : 0) + whole + fraction / NANOSECONDS, fraction % NANOSECONDS};
}

static struct timeval in_microseconds(struct timespec date)
{
    return (struct timeval){date.tv_sec, date.tv_nsec / 1000};
}

static clock_t in_ticks(struct timespec date, long per_second)
{
    return date.tv_sec * per_second + date.tv_nsec / (NANOSECONDS / per_second);
}

static int rank_clock_gettime(clockid_t clock, struct timespec *date)
{
    if (!rank_current() || clock < 0 || clock > CLOCK_TAI)
        return clock_gettime(clock, date);
    *date = read_clock(clock);
    return 0;
}

static int rank_timespec_get(struct timespec *date, int base)
{
    return base == TIME_UTC && rank_clock_gettime(CLOCK_REALTIME, date) == 0 ? base : 0;
}

static int rank_gettimeofday(struct timeval *date, struct timezone *zone)
{
    struct timespec now;
    rank_clock_gettime(CLOCK_REALTIME, &now);
    if (date)
        *date = in_microseconds(now);
    if (zone)
        *zone = (struct timezone){0};
    return 0;
}

static time_t rank_time(time_t *date)
{
    struct timespec now;
    rank_clock_gettime(CLOCK_REALTIME, &now);
    if (date)
        *date = now.tv_sec;
    return now.tv_sec;
}

static clock_t rank_clock(void)
{
    return rank_current() ? in_ticks(read_clock(CLOCK_PROCESS_CPUTIME_ID), CLOCKS_PER_SEC) : clock();
}

static clock_t rank_times(struct tms *usage)
{
    if (!rank_current())
        return times(usage);
    long per_second = sysconf(_SC_CLK_TCK);
    if (usage)
        *usage = (struct tms){.tms_utime = in_ticks(read_clock(CLOCK_PROCESS_CPUTIME_ID), per_second)};
    return in_ticks(read_clock(CLOCK_MONOTONIC), per_second);
}

static int rank_getrusage(int who, struct rusage *usage)
{
    int result = getrusage(who, usage);
    if (result == 0 && who != RUSAGE_CHILDREN && rank_current()) {
        usage->ru_utime = in_microseconds(read_clock(CLOCK_PROCESS_CPUTIME_ID));
        usage->ru_stime = (struct timeval){0};
    }
    return result;
}

static double seconds_between(struct timespec start, struct timespec end)
{
    return (double)(end.tv_sec - start.tv_sec) + (double)(end.tv_nsec - start.tv_nsec) / (double)NANOSECONDS;
}

static int rank_clock_nanosleep(clockid_t clock, int flags, const struct timespec *wanted, struct timespec *left)
{
    if (!rank_current())
        return clock_nanosleep(clock, flags, wanted, left);
    if (wanted->tv_sec < 0 || wanted->tv_nsec < 0 || wanted->tv_nsec >= NANOSECONDS)
        return EINVAL;
    struct timespec start = flags & TIMER_ABSTIME ? read_clock(clock) : (struct timespec){0};
    double seconds = fmax(0, seconds_between(start, *wanted));
    struct rank *self = ENTER("nanosleep");
    actor_delay(&self->actor, seconds);
    self->slept_seconds += seconds;
    /* Programs sleep to let other ranks print or write a file first. */
    rank_yield(self);
    call_leave(self);
    return 0;
}

static int rank_nanosleep(const struct timespec *wanted, struct timespec *left)
{
    int error = rank_clock_nanosleep(CLOCK_MONOTONIC, 0, wanted, left);
    if (error)
        errno = error;
    return error ? -1 : 0;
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

/* With no descriptor to watch, these two are sleeps. */
static int rank_select(int count, fd_set *reading, fd_set *writing, fd_set *failing, struct timeval *timeout)
{
    if (!rank_current() || !timeout || (count > 0 && (reading || writing || failing)))
        return select(count, reading, writing, failing, timeout);
    struct timespec wanted = {timeout->tv_sec + timeout->tv_usec / 1000000, timeout->tv_usec % 1000000 * 1000};
    *timeout = (struct timeval){0};
    return rank_nanosleep(&wanted, NULL);
}

static int rank_poll(struct pollfd *descriptors, nfds_t count, int milliseconds)
{
    if (!rank_current() || count > 0 || milliseconds < 0)
        return poll(descriptors, count, milliseconds);
    return rank_nanosleep(&(struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000L}, NULL);
}

const struct replacement clock_replacements[] = {
    REPLACE(clock_gettime, rank_clock_gettime),
    REPLACE(timespec_get, rank_timespec_get),
    REPLACE(gettimeofday, rank_gettimeofday),
    REPLACE(time, rank_time),
    REPLACE(clock, rank_clock),
    REPLACE(times, rank_times),
    REPLACE(getrusage, rank_getrusage),
    REPLACE(clock_nanosleep, rank_clock_nanosleep),
    REPLACE(nanosleep, rank_nanosleep),
    REPLACE(thrd_sleep, rank_nanosleep),
    REPLACE(usleep, rank_usleep),
    REPLACE(sleep, rank_sleep),
    REPLACE(select, rank_select),
    REPLACE(poll, rank_poll),
    {0},
};
