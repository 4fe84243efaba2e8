#include "libsmpi/job/call.h"

void call_without_rank(const struct call *call)
{
    if (!job.ranks)
        diag_fatal("%s was called outside a simulation; link the program with smpicc, and start it with smpirun",
                   call->name);
    diag_fatal("%s was called by a thread or a child process; only a rank's main thread may call MPI "
               "(MPI_THREAD_FUNNELED)",
               call->name);
}

void call_charge_burst(struct rank *self)
{
    double seconds = stopwatch_read(&job.stopwatch);
    if (seconds <= 0)
        return;
    double flops = seconds * job.config.host_speed;
    if (seconds >= job.config.cpu_threshold)
        rank_compute(self, flops);
    else
        self->dropped_seconds += flops / self->actor.cpu->speed;
}
