#include "libsmpi/job/park.h"

#include <math.h>

/* It lies on the stack of the thread that waits, which stays until the wake that was promised has come. */
struct parking {
    struct thread *thread;
    const void *address;
    uint64_t ticket;
    double deadline;
    bool promised, woken;
    enum wake_reason reason;
    struct engine_request hold, wake;
    struct event timer;
};

static void wake(struct parking *parking, enum wake_reason reason)
{
    parking->promised = true;
    parking->woken = true;
    parking->reason = reason;
    agenda_cancel(&job.engine.agenda, &parking->timer);
    if (parking->thread->actor.held)
        actor_release(&parking->thread->actor);
}

static void time_out(struct event *timer)
{
    struct parking *parking = CONTAINER_OF(timer, struct parking, timer);
    if (!parking->promised)
        wake(parking, WOKEN_BY_DEADLINE);
}

static void apply_wake(struct engine_request *request)
{
    wake(CONTAINER_OF(request, struct parking, wake), WOKEN_BY_THREAD);
}

static void apply_hold(struct engine_request *request)
{
    struct parking *parking = CONTAINER_OF(request, struct parking, hold);
    struct agenda *agenda = &job.engine.agenda;
    if (parking->woken)
        return;
    actor_hold(&parking->thread->actor);
    if (isfinite(parking->deadline))
        agenda_schedule(agenda, &parking->timer, fmax(parking->deadline, agenda->now));
}

enum wake_reason park(struct rank *self, const void *address, double deadline)
{
    static uint64_t tickets;
    struct thread *thread = self->current;
    struct parking parking = {thread, address, tickets++, deadline, .timer.fire = time_out};
    thread->parking = &parking;
    actor_post(&thread->actor, &parking.hold, apply_hold);
    rank_yield(self);
    thread->parking = NULL;
    if (parking.reason == WOKEN_BY_DEADLINE)
        thread->actor.date = fmax(thread->actor.date, deadline);
    return parking.reason;
}

static bool waits_at(const struct thread *thread, const void *address)
{
    return thread->parking && thread->parking->address == address && !thread->parking->promised;
}

static void promise(struct rank *self, struct parking *parking)
{
    parking->promised = true;
    actor_post(rank_actor(self), &parking->wake, apply_wake);
}

int park_wake(struct rank *self, const void *address, int most)
{
    struct parking *first = NULL;
    int woken = 0;
    for (const struct thread *thread = &self->main; thread && woken < most; thread = thread->next) {
        if (!waits_at(thread, address))
            continue;
        if (most > 1) {
            promise(self, thread->parking);
            woken++;
        } else if (!first || thread->parking->ticket < first->ticket) {
            first = thread->parking;
        }
    }
    if (first)
        promise(self, first);
    return first ? 1 : woken;
}

void park_interrupt(struct thread *thread)
{
    if (thread->parking && !thread->parking->promised) {
        wake(thread->parking, WOKEN_BY_SIGNAL);
    } else if (thread->blocked) {
        thread->blocked = false;
        actor_release(&thread->actor);
    }
}
