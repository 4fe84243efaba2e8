#include "libsmpi/job/job.h"

#include "kernel/context/thread_pointer.h"

#include <errno.h>
#include <string.h>

struct job job;

struct rank_name rank_name(const struct rank *rank)
{
    struct rank_name name;
    const struct world *world = rank->command->world;
    snprintf(name.text, sizeof name.text, world->spawner ? "%d (rank %u of spawned world %u)" : "%d", rank->number,
             (uint32_t)rank->number - world->first, world->number);
    return name;
}

static void use_pointer(char *pointer)
{
    if (pointer != processor_thread_pointer())
        thread_pointer_set(pointer, job.thread_pointer);
    job.thread_pointer = pointer;
}

void thread_resume(struct thread *thread)
{
    struct rank *rank = thread->rank;
    if (rank->ended)
        actor_end(&thread->actor);
    use_pointer(thread->pointer);
    if (job.engine.factory == FACTORY_THREAD && job.config.simulate_computation)
        stopwatch_check(&job.stopwatch); /* each real thread has its own CPU time */
    if (rank->view != job.installed_view)
        job.install_view(rank->view);
    if (rank->tls_bytes > 0)
        memcpy(job.window_end - rank->tls_bytes, rank->local_data, rank->tls_bytes);
    stdin = rank->input;
    if (job.change_thread && rank->current != thread)
        job.change_thread(thread);
    rank->current = thread;
    job.running = rank;
    job.turn_has_ticked = false;
}

static void suspend(struct rank *self)
{
    if (self->tls_bytes > 0)
        memcpy(self->local_data, job.window_end - self->tls_bytes, self->tls_bytes);
    job.running = NULL;
}

void rank_step_aside(struct rank *self)
{
    suspend(self);
    use_pointer(job.window_end);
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
    rank_step_aside(self); /* its own pointer goes with its stack */
    actor_end(rank_actor(self));
}
