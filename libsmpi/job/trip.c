#include "libsmpi/job/trip.h"

#include "kernel/engine/excursions.h"
#include "libsmpi/job/call.h"

#include <errno.h>
#include <math.h>

/* Under a higher smpi/cpu-threshold a burst that is away may yet be dropped, and so bounds nothing. */
static const double SURELY_CHARGED_SECONDS = 20e-6;

struct trip {
    struct excursion excursion;
    struct thread *thread;
    char *helper_pointer;
    double burst_seconds; /* before it left */
};

__attribute__((used)) volatile uint32_t trips_are_open; /* by gate_stubs.S too */
atomic_bool trips_have_ended;
static _Thread_local struct trip *trip_away __attribute__((tls_model("initial-exec")));

/* Thread-local variables move with each switch, which the compiler must not see past. */
static __attribute__((noinline)) int exchange_errno(int value)
{
    int old = errno;
    errno = value;
    return old;
}

static __attribute__((noinline)) struct trip *exchange_trip(struct trip *trip)
{
    struct trip *old = trip_away;
    trip_away = trip;
    return old;
}

static bool is_timed(const struct thread *thread)
{
    return job.config.simulate_computation && call_is_in_burst(thread);
}

static struct trip *leave(struct rank *self)
{
    struct thread *thread = self->current;
    if (!thread->trip)
        thread->trip = xcalloc(1, sizeof *thread->trip);
    struct trip *trip = thread->trip;
    bool bounds =
        is_timed(thread) && actor_computes_alone(&thread->actor) && job.config.cpu_threshold < SURELY_CHARGED_SECONDS;
    trip->thread = thread;
    trip->burst_seconds = is_timed(thread) ? fmax(0, stopwatch_read(&job.stopwatch)) : 0;
    trip->excursion.pace = bounds ? job.config.flops_a_second / thread->actor.cpu->speed : 0;
    trip->excursion.least_date =
        thread->actor.date + trip->excursion.pace * fmax(0, trip->burst_seconds - SURELY_CHARGED_SECONDS);
    trips_are_open = true;
    rank_step_aside(self);
    return trip;
}

static void go_on(const struct trip *trip, double seconds_away)
{
    thread_resume(trip->thread);
    job.seconds_away += seconds_away;
    if (is_timed(trip->thread))
        stopwatch_go_on(&job.stopwatch, trip->burst_seconds + seconds_away);
}

void trip_depart(struct rank *self)
{
    int own_errno = exchange_errno(0);
    struct trip *trip = leave(self);
    excursion_go_away(&trip->thread->actor, &trip->excursion);
    trip->helper_pointer = processor_thread_pointer();
    if (trip->thread->pointer != job.window_end)
        processor_set_thread_pointer(trip->thread->pointer);
    exchange_trip(trip);
    exchange_errno(own_errno);
}

double trip_come_home(void)
{
    struct trip *trip = exchange_trip(NULL);
    if (!trip)
        return -1;
    int own_errno = exchange_errno(0);
    if (trip->thread->pointer != job.window_end)
        processor_set_thread_pointer(trip->helper_pointer);
    excursion_come_home(&trip->thread->actor);
    go_on(trip, trip->excursion.seconds);
    exchange_errno(own_errno);
    return trip->excursion.seconds;
}

void trip_await_turn(struct rank *self)
{
    if (!excursions_have_earlier_turn(rank_actor(self)))
        return;
    int own_errno = exchange_errno(0);
    struct trip *trip = leave(self);
    excursion_await_turn(&trip->thread->actor, &trip->excursion);
    go_on(trip, 0);
    exchange_errno(own_errno);
}

void trip_close_earlier_turns(void)
{
    trips_have_ended = true;
    trip_come_home();
    struct rank *self = rank_current();
    if (!self || !excursions_have_earlier_turn(rank_actor(self)))
        return;
    struct thread *thread = self->current;
    rank_step_aside(self);
    excursions_close(job.engine.excursions, excursions_turn_of(&thread->actor));
    thread_resume(thread);
}
