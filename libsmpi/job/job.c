#include "libsmpi/job/job.h"

#include <errno.h>
#include <string.h>

struct job job;

void rank_resume(struct rank *self)
{
    size_t bytes = job.images.program->tls_bytes;
    if (bytes > 0)
        memcpy(job.thread - bytes, self->thread_data, bytes);
    job.running = self;
}

static void suspend(struct rank *self)
{
    size_t bytes = job.images.program->tls_bytes;
    if (bytes > 0)
        memcpy(self->thread_data, job.thread - bytes, bytes);
    job.running = NULL;
}

void rank_yield(struct rank *self)
{
    int own_errno = errno;
    suspend(self);
    actor_yield(&self->actor);
    rank_resume(self);
    errno = own_errno;
}

void rank_compute(struct rank *self, double flops)
{
    double start = self->actor.date;
    struct computation computation;
    if (!actor_compute(&self->actor, &computation, flops))
        rank_yield(self);
    self->computed_seconds += self->actor.date - start;
}

void rank_end(struct rank *self)
{
    suspend(self);
    actor_end(&self->actor);
}
