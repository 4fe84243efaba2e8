/* alarm and setitimer's real-time timer, on the simulated clock. */
#include "libsmpi/process/process.h"
#include "libsmpi/process/signals.h"

#include <math.h>
#include <sys/time.h>
#include <unistd.h>

static void ring(struct event *timer)
{
    struct signals *signals = CONTAINER_OF(timer, struct signals, timer);
    signals->timer_date += signals->timer_period;
    if (signals->timer_period > 0)
        agenda_schedule(&job.engine.agenda, timer, fmax(signals->timer_date, job.engine.agenda.now));
    signals_send(signals->rank, SIGALRM);
}

void signals_stop_timer(struct rank *rank)
{
    if (rank->libc && rank->libc->signals)
        agenda_cancel(&job.engine.agenda, &rank->libc->signals->timer);
}

struct setting {
    struct engine_request post;
    struct signals *signals;
    double delay, period;
    double old_delay, old_period;
    bool changes;
};

static void apply(struct engine_request *post)
{
    struct setting *setting = CONTAINER_OF(post, struct setting, post);
    struct signals *signals = setting->signals;
    setting->old_delay = signals->timer.position ? fmax(signals->timer_date - post->date, 1e-6) : 0;
    setting->old_period = signals->timer_period;
    if (!setting->changes)
        return;
    signals_stop_timer(signals->rank);
    signals->timer.fire = ring;
    signals->timer_date = fmax(post->date + setting->delay, job.engine.agenda.now);
    signals->timer_period = setting->period;
    signals->rank->heeds_signals = true;
    if (setting->delay > 0)
        agenda_schedule(&job.engine.agenda, &signals->timer, signals->timer_date);
}

static double in_seconds(struct timeval time)
{
    return (double)time.tv_sec + 1e-6 * (double)time.tv_usec;
}

static struct timeval as_timeval(double seconds)
{
    long microseconds = lround(seconds * 1e6);
    return (struct timeval){microseconds / 1000000, microseconds % 1000000};
}

static int rank_setitimer(int which, const struct itimerval *value, struct itimerval *old)
{
    if (!rank_current() || which != ITIMER_REAL)
        return value ? setitimer(which, value, old) : getitimer(which, old);
    struct rank *self = CALL_ENTER_TIMED("setitimer", NULL);
    struct setting setting = {.signals = signals_own(), .changes = value != NULL};
    if (value) {
        setting.delay = in_seconds(value->it_value);
        setting.period = in_seconds(value->it_interval);
    }
    threads_start_ticking();
    actor_post(rank_actor(self), &setting.post, apply);
    rank_yield(self);
    if (old)
        *old = (struct itimerval){as_timeval(setting.old_period), as_timeval(setting.old_delay)};
    call_leave(self);
    rank_heed_signals(self);
    return 0;
}

static int rank_getitimer(int which, struct itimerval *value)
{
    return rank_setitimer(which, NULL, value);
}

static unsigned rank_alarm(unsigned seconds)
{
    struct itimerval old = {0};
    rank_setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {seconds, 0}}, &old);
    double left = in_seconds(old.it_value);
    return left > 0 ? (unsigned)fmax(1, round(left)) : 0;
}

static useconds_t rank_ualarm(useconds_t delay, useconds_t period)
{
    struct itimerval old = {0};
    rank_setitimer(ITIMER_REAL, &(struct itimerval){as_timeval(period * 1e-6), as_timeval(delay * 1e-6)}, &old);
    return (useconds_t)lround(in_seconds(old.it_value) * 1e6);
}

const struct replacement timer_replacements[] = {
    REPLACE_BY_NAME(ualarm), REPLACE_BY_NAME(setitimer), REPLACE_BY_NAME(getitimer), REPLACE_BY_NAME(alarm), {0}};
