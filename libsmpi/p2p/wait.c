#include "libsmpi/p2p/wait.h"

#include "libsmpi/p2p/progress.h"

void wait_watch(struct request *request)
{
    struct thread *thread = request->owner->current;
    if (request->state == REQUEST_COMPLETE) {
        actor_delay(&thread->actor, request->overhead);
        request->overhead = 0;
    } else if (!request->watcher) {
        request->watcher = thread;
        request->next_watched = thread->watched;
        thread->watched = request;
        thread->awaited++;
    }
}

void wait_unwatch(struct rank *self)
{
    struct thread *thread = self->current;
    for (struct request *request = thread->watched; request; request = request->next_watched)
        request->watcher = NULL;
    thread->watched = NULL;
    thread->awaited = 0;
}

struct hold {
    struct engine_request post;
    struct thread *thread;
};

/* What the thread awaits may have happened since it yielded. */
static void hold_if_needed(struct engine_request *post)
{
    struct thread *thread = CONTAINER_OF(post, struct hold, post)->thread;
    if (!thread->wake)
        progress_make(thread->rank);
    thread->blocked = thread->awaited > 0;
    if (thread->blocked)
        actor_hold(&thread->actor);
}

static void block(struct rank *self)
{
    struct hold hold = {.thread = self->current};
    if (self->has_sent_large)
        self->exchanges = self->open_receives > 0;
    self->has_sent_large = false;
    self->is_out_of_step = false;
    self->open_receives = 0;
    do {
        if (self->pending_signals && !hold.thread->wake)
            rank_heed_signals(self);
        actor_post(&hold.thread->actor, &hold.post, hold_if_needed);
        rank_yield(self);
    } while (hold.thread->awaited > 0);
}

/* The thread pays each overhead as its message comes in, while the others are still on their way. */
void wait_for_all(struct rank *self)
{
    struct thread *thread = self->current;
    if (thread->awaited == 0)
        return;
    thread->folds_overheads = true;
    thread->overheads_end = thread->actor.date;
    block(self);
    thread->folds_overheads = false;
    if (thread->overheads_end > thread->actor.date)
        thread->actor.date = thread->overheads_end;
    wait_unwatch(self);
}

void wait_for_any(struct rank *self)
{
    self->current->awaited = 1;
    block(self);
    wait_unwatch(self);
}

void wait_for_arrival(struct rank *self)
{
    self->current->wakes_on_arrival = true;
    wait_for_any(self);
    self->current->wakes_on_arrival = false;
}

static void finish_progress(struct engine_request *post)
{
    progress_finish(CONTAINER_OF(post, struct hold, post)->thread->rank);
}

void wait_no_more(struct rank *self)
{
    if (job.config.protocol.progress == PROGRESS_IN_BACKGROUND)
        return;
    struct hold hold = {.thread = self->current};
    actor_post(rank_actor(self), &hold.post, finish_progress);
    rank_yield(self);
}

int wait_and_conclude(struct request *request, MPI_Status *status)
{
    wait_watch(request);
    wait_for_all(request->owner);
    return request_conclude(request, status);
}
