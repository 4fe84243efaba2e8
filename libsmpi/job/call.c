#include "libsmpi/job/call.h"

void call_without_rank(const struct call *call)
{
    if (!job.ranks)
        diag_fatal("%s was called outside a simulation; link the program with smpicc, and start it with smpirun",
                   call->name);
    diag_fatal("%s was called by a child process, or by a thread that a system library started; only a rank and its "
               "own threads may call MPI",
               call->name);
}

void call_charge_burst(struct rank *self)
{
    double seconds = stopwatch_read(&job.stopwatch);
    if (seconds <= 0)
        return;
    double flops = seconds * job.config.host_speed;
    /* Threads meet far more often than ranks do, and their short bursts are the very work. */
    if (seconds >= job.config.cpu_threshold || self->current->call->among_threads)
        rank_compute(self, flops);
    else
        self->current->dropped_seconds += flops / rank_actor(self)->cpu->speed;
}
