#include "libsmpi/job/job.h"

#include <errno.h>
#include <string.h>

struct job job;

void thread_resume(struct thread *thread)
{
    struct rank *rank = thread->rank;
    if (rank->ended)
        actor_end(&thread->actor);
    if (job.announce_stack)
        job.announce_stack(thread->actor.stack);
    if (rank->view != job.installed_view)
        job.install_view(rank->view);
    if (rank->tls_bytes > 0)
        memcpy(job.thread_pointer - rank->tls_bytes, thread->local_data, rank->tls_bytes);
    stdin = rank->input;
    rank->current = thread;
    job.running = rank;
}

static void suspend(struct rank *self)
{
    if (self->tls_bytes > 0)
        memcpy(self->current->local_data, job.thread_pointer - self->tls_bytes, self->tls_bytes);
    job.running = NULL;
}

void rank_yield(struct rank *self)
{
    struct thread *thread = self->current;
    int own_errno = errno;
    suspend(self);
    actor_yield(&thread->actor);
    thread_resume(thread);
    errno = own_errno;
}

void rank_catch_up(struct rank *self)
{
    const struct actor *actor = rank_actor(self);
    if (actor->unapplied > 0 || actor->date > job.engine.agenda.now)
        rank_yield(self);
}

void rank_compute(struct rank *self, double flops)
{
    struct thread *thread = self->current;
    double start = thread->actor.date;
    struct computation computation;
    if (!actor_compute(&thread->actor, &computation, flops))
        rank_yield(self);
    thread->computed_seconds += thread->actor.date - start;
    if (thread != &self->main)
        self->helped_seconds += thread->actor.date - start;
}

void rank_end_thread(struct rank *self)
{
    suspend(self);
    actor_end(rank_actor(self));
}
