#include "libsmpi/p2p/wait.h"

void wait_watch(struct request *request)
{
    struct rank *self = request->owner;
    if (request->state == REQUEST_COMPLETE) {
        actor_delay(&self->actor, request->overhead);
        request->overhead = 0;
    } else if (!request->watched) {
        request->watched = true;
        request->next_watched = self->watched;
        self->watched = request;
        self->awaited++;
    }
}

void wait_unwatch(struct rank *self)
{
    for (struct request *request = self->watched; request; request = request->next_watched)
        request->watched = false;
    self->watched = NULL;
    self->awaited = 0;
}

struct hold {
    struct engine_request post;
    struct rank *rank;
};

/* What the rank awaits may have happened since it yielded. */
static void hold_if_needed(struct engine_request *post)
{
    struct rank *rank = CONTAINER_OF(post, struct hold, post)->rank;
    if (rank->awaited > 0)
        actor_hold(&rank->actor);
}

static void block(struct rank *self)
{
    struct hold hold = {.rank = self};
    actor_post(&self->actor, &hold.post, hold_if_needed);
    rank_yield(self);
}

/* The rank pays each overhead as its message comes in, while the others are still on their way. */
void wait_for_all(struct rank *self)
{
    if (self->awaited == 0)
        return;
    self->folds_overheads = true;
    self->overheads_end = self->actor.date;
    block(self);
    self->folds_overheads = false;
    if (self->overheads_end > self->actor.date)
        self->actor.date = self->overheads_end;
    wait_unwatch(self);
}

void wait_for_any(struct rank *self)
{
    self->awaited = 1;
    block(self);
    wait_unwatch(self);
}

void wait_for_arrival(struct rank *self)
{
    self->wakes_on_arrival = true;
    wait_for_any(self);
    self->wakes_on_arrival = false;
}

int wait_and_conclude(struct request *request, MPI_Status *status)
{
    wait_watch(request);
    wait_for_all(request->owner);
    return request_conclude(request, status);
}

void wait_until_current(struct rank *self)
{
    if (self->actor.unapplied > 0 || self->actor.date > job.engine.agenda.now)
        rank_yield(self);
}
