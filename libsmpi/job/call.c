#include "libsmpi/job/call.h"

#include <string.h>

/* A thread that runs for less than this spends much of it refilling the caches that the others have emptied. */
static const double BRIEF_SECONDS = 20e-6;

void call_without_rank(const struct call *call)
{
    if (!job.ranks)
        diag_fatal("%s was called outside a simulation; link the program with smpicc, and start it with smpirun",
                   call->name);
    diag_fatal("%s was called by a child process, or by a thread that a system library started; only a rank and its "
               "own threads may call MPI",
               call->name);
}

void call_inherit(struct call *call)
{
    const struct call *outer = call->outer;
    if (outer->is_translated) {
        call->site = outer->site;
    } else if (outer->is_stand_in && (outer->name == call->name || strcmp(outer->name, call->name) == 0)) {
        call->site = outer->site;
        call->from_fortran = true;
    }
}

const struct dialect *call_dialect(const struct call *call)
{
    const struct call *outer = call->outer;
    while (outer && outer->is_stand_in)
        outer = outer->outer;
    return outer && outer->is_translated ? ((const struct translated_call *)outer)->dialect : NULL;
}

void call_charge_burst(struct rank *self)
{
    double seconds = stopwatch_read(&job.stopwatch);
    if (seconds <= 0)
        return;
    job.timed_seconds += seconds;
    self->current->timed_seconds += seconds;
    if (self->current->call->among_threads && seconds < BRIEF_SECONDS)
        job.brief_thread_seconds += seconds;
    double flops = seconds * job.config.flops_a_second;
    /* Threads meet far more often than ranks do, and their short bursts are the very work. */
    if (seconds >= job.config.cpu_threshold || self->current->call->among_threads)
        rank_compute(self, flops);
    else
        self->current->dropped_seconds += flops / rank_actor(self)->cpu->speed;
}
