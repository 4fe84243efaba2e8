/* The clocks. A thread's CPU time is its date less its sleeps, since real MPI libraries spin as they wait. */
#include "libsmpi/process/process.h"

#include "libsmpi/job/clock.h"

#include <math.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/times.h>
#include <unistd.h>

static const long NANOSECONDS = 1000000000;

#define SITE __builtin_return_address(0)

static double cpu_seconds(const struct rank *self, clockid_t clock, double date)
{
    const struct thread *thread = self->current;
    if (clock == CLOCK_PROCESS_CPUTIME_ID)
        return date - self->main.slept_seconds + self->helped_seconds;
    return thread == &self->main ? date - thread->slept_seconds
                                 : thread->computed_seconds + job.config.clock_cost * (double)thread->clock_readings;
}

static struct timespec read_clock(clockid_t clock, void *site)
{
    struct rank *self = CALL_ENTER_TIMED("clock_gettime", site);
    double seconds = clock_read(self);
    if (clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID)
        seconds = fmax(0, cpu_seconds(self, clock, seconds));
    call_leave(self);
    time_t whole = (time_t)seconds;
    long fraction = lround((seconds - (double)whole) * (double)NANOSECONDS);
    return (struct timespec){(clock_is_wall(clock) ? job.epoch : 0) + whole + fraction / NANOSECONDS,
                             fraction % NANOSECONDS};
}

static struct timeval in_microseconds(struct timespec date)
{
    return (struct timeval){date.tv_sec, date.tv_nsec / 1000};
}

static clock_t in_ticks(struct timespec date, long per_second)
{
    return date.tv_sec * per_second + date.tv_nsec / (NANOSECONDS / per_second);
}

static int get_time(clockid_t clock, struct timespec *date, void *site)
{
    if (!rank_current() || clock < 0 || clock > CLOCK_TAI)
        return clock_gettime(clock, date);
    *date = read_clock(clock, site);
    return 0;
}

static int rank_clock_gettime(clockid_t clock, struct timespec *date)
{
    return get_time(clock, date, SITE);
}

static int rank_timespec_get(struct timespec *date, int base)
{
    return base == TIME_UTC && get_time(CLOCK_REALTIME, date, SITE) == 0 ? base : 0;
}

static int rank_gettimeofday(struct timeval *date, struct timezone *zone)
{
    struct timespec now;
    get_time(CLOCK_REALTIME, &now, SITE);
    if (date)
        *date = in_microseconds(now);
    if (zone)
        *zone = (struct timezone){0};
    return 0;
}

static time_t rank_time(time_t *date)
{
    struct timespec now;
    get_time(CLOCK_REALTIME, &now, SITE);
    if (date)
        *date = now.tv_sec;
    return now.tv_sec;
}

static clock_t rank_clock(void)
{
    return rank_current() ? in_ticks(read_clock(CLOCK_PROCESS_CPUTIME_ID, SITE), CLOCKS_PER_SEC) : clock();
}

static clock_t rank_times(struct tms *usage)
{
    if (!rank_current())
        return times(usage);
    long per_second = sysconf(_SC_CLK_TCK);
    if (usage)
        *usage = (struct tms){.tms_utime = in_ticks(read_clock(CLOCK_PROCESS_CPUTIME_ID, SITE), per_second)};
    return in_ticks(read_clock(CLOCK_MONOTONIC, SITE), per_second);
}

static int rank_getrusage(int who, struct rusage *usage)
{
    /* The rest of the answer is the simulator's own, and is asked for once: a loop on this clock would be slow. */
    static struct rusage first;
    if (!rank_current() || (who != RUSAGE_SELF && who != RUSAGE_THREAD))
        return getrusage(who, usage);
    if (first.ru_maxrss == 0)
        getrusage(RUSAGE_SELF, &first);
    *usage = first;
    usage->ru_utime =
        in_microseconds(read_clock(who == RUSAGE_SELF ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_THREAD_CPUTIME_ID, SITE));
    usage->ru_stime = (struct timeval){0};
    return 0;
}

const struct replacement clock_replacements[] = {
    REPLACE_BY_NAME(clock_gettime), REPLACE_BY_NAME(timespec_get), REPLACE_BY_NAME(gettimeofday), REPLACE_BY_NAME(time),
    REPLACE_BY_NAME(clock),         REPLACE_BY_NAME(times),        REPLACE_BY_NAME(getrusage),    {0},
};
