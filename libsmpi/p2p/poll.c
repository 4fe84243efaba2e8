#include "libsmpi/p2p/poll.h"

#include "kernel/base/pool.h"
#include "libsmpi/job/clock.h"
#include "libsmpi/p2p/progress.h"

#include <math.h>

/* A loop that computes at one turn in this many is working. An interrupt makes an idle one seem to, far more rarely. */
static const double POLLS_OF_A_BURST = 20;
/* The polls that all ranks together may spend before their loops are hurried, and the least that one may. */
static const double JOB_PATIENCE = 1 << 20;
static const double LEAST_PATIENCE = 256;
static const double WINDOW_POLL_SECONDS = 1e-7;

/* A thread's current run of failed polls. */
struct spin {
    double failures, patience;
    double since;
    double added_seconds, doubtful_seconds;
    /* The counters at its last poll. */
    uint64_t transfers, clock_readings;
    double computed_seconds, slept_seconds;
};

struct poll {
    struct engine_request post;
    struct event timer;
    struct thread *thread;
    enum poll_kind kind;
    bool (*look)(void *context);
    void *context;
    bool computed, slept, read_clock; /* since the thread's last poll */
    bool found;
};

/* The engine's own. */
static struct {
    double failures[POLL_KINDS];
    size_t timers;
    double fruitless; /* polls since the last delivery, while nothing else was under way */
    uint64_t deliveries;
} polls;

static bool others_are_busy(void)
{
    return engine_pending(&job.engine) > polls.timers;
}

static void watch_for_stall(const struct poll *poll)
{
    if (poll->found || polls.deliveries != job.deliveries) {
        polls.deliveries = job.deliveries;
        polls.fruitless = 0;
    } else if (poll->computed) {
        polls.fruitless = fmax(0, polls.fruitless - POLLS_OF_A_BURST);
    } else if (!others_are_busy()) {
        polls.fruitless += !(poll->read_clock && poll->slept);
        if (polls.fruitless >= job.config.poll_limit ||
            (poll->read_clock && job.engine.agenda.now - poll->thread->spin->since > ENDLESS_SECONDS))
            job.stopped = true;
    }
}

static void end_poll(struct event *timer)
{
    struct poll *poll = CONTAINER_OF(timer, struct poll, timer);
    polls.timers--;
    poll->thread->hurried_poll = NULL;
    progress_make(poll->thread->rank);
    poll->found = poll->look(poll->context);
    polls.failures[poll->kind] = poll->found ? 0 : polls.failures[poll->kind] + 1;
    watch_for_stall(poll);
    if (!job.stopped)
        actor_release(&poll->thread->actor);
}

/* With nothing under way and no clock to watch, a loop that ends must be counting its polls. */
static bool may_hurry(const struct poll *poll)
{
    const struct spin *spin = poll->thread->spin;
    return spin->failures >= spin->patience && !poll->computed && !poll->slept &&
           (poll->read_clock || others_are_busy()) && !poll->look(poll->context);
}

static double usual_cost(enum poll_kind kind)
{
    if (kind == POLL_WINDOW)
        return WINDOW_POLL_SECONDS;
    return kind == POLL_PROBE ? job.config.probe_cost : job.config.test_cost;
}

/* SimGrid has no polls of windows. */
static bool grows(enum poll_kind kind)
{
    return job.config.growing_polls && kind != POLL_WINDOW;
}

static void start_poll(struct engine_request *post)
{
    struct poll *poll = CONTAINER_OF(post, struct poll, post);
    struct agenda *agenda = &job.engine.agenda;
    progress_make(poll->thread->rank);
    /* A poll that took no time would keep the clock from ever reaching what its loop waits for. */
    double cost = fmax(usual_cost(poll->kind), fmax(2 * agenda->precision, 1e-15 * agenda->now + 1e-12));
    if (grows(poll->kind)) {
        cost *= polls.failures[poll->kind] + 1;
    } else if (may_hurry(poll)) {
        cost = fmax(cost, HURRY_SHARE * (agenda->now - poll->thread->spin->since));
        poll->thread->hurried_poll = &poll->timer;
    }
    actor_hold(&poll->thread->actor);
    agenda_schedule(agenda, &poll->timer, agenda->now + cost);
    polls.timers++;
}

static struct spin *spin_of(struct thread *thread)
{
    if (!thread->spin) {
        double patience = job.config.poll_patience;
        thread->spin = pool_alloc(sizeof *thread->spin);
        *thread->spin =
            (struct spin){.patience = isnan(patience) ? fmax(LEAST_PATIENCE, JOB_PATIENCE / job.rank_count) : patience};
    }
    return thread->spin;
}

static void end_spin(struct spin *spin, bool succeeded)
{
    if (!succeeded)
        spin->doubtful_seconds += spin->added_seconds;
    else if (spin->failures >= spin->patience && isnan(job.config.poll_patience))
        spin->patience = fmax(LEAST_PATIENCE, spin->patience / 2); /* this program does spin */
    spin->failures = 0;
    spin->added_seconds = 0;
}

bool poll_once(struct rank *self, enum poll_kind kind, bool (*look)(void *context), void *context)
{
    struct thread *thread = self->current;
    struct spin *spin = spin_of(thread);
    double start = thread->actor.date;
    if (spin->transfers != self->transfers)
        end_spin(spin, false);
    if (spin->failures == 0)
        spin->since = start;
    struct poll poll = {
        .timer.fire = end_poll,
        .thread = thread,
        .kind = kind,
        .look = look,
        .context = context,
        .computed = spin->computed_seconds != thread->computed_seconds,
        .slept = spin->slept_seconds != thread->slept_seconds,
        .read_clock = spin->clock_readings != thread->clock_readings,
    };
    spin->transfers = self->transfers;
    spin->clock_readings = thread->clock_readings;
    spin->computed_seconds = thread->computed_seconds;
    spin->slept_seconds = thread->slept_seconds;

    actor_post(&thread->actor, &poll.post, start_poll);
    rank_yield(self);
    if (poll.found) {
        end_spin(spin, true);
    } else if (spin->failures++ >= spin->patience && !grows(kind)) {
        spin->added_seconds += fmax(0, thread->actor.date - start - usual_cost(kind));
    }
    rank_heed_signals(self);
    return poll.found;
}

double poll_doubtful_seconds(const struct rank *rank)
{
    const struct spin *spin = rank->main.spin;
    return spin ? spin->doubtful_seconds + spin->added_seconds : 0;
}
