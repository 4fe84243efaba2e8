/* The calls by which a program states its computation itself. They count even when computation is not timed. */
#include "libsmpi/api/mpi.h"
#include "libsmpi/job/call.h"
#include "libsmpi/job/source.h"
#include "libsmpi/job/trip.h"
#include "libsmpi/loader/launcher.h"

#include <math.h>
#include <stdlib.h>

enum unit { IN_FLOPS, IN_SECONDS_HERE, IN_SIMULATED_SECONDS };

static void execute(const char *name, void *site, double amount, enum unit unit)
{
    struct rank *self = CALL_ENTER_TIMED(name, site);
    double flops = amount;
    if (unit == IN_SECONDS_HERE)
        flops = amount < job.config.cpu_threshold ? 0 : amount * job.config.flops_a_second;
    else if (unit == IN_SIMULATED_SECONDS)
        flops = amount * rank_actor(self)->cpu->speed;
    if (!(amount >= 0) || !isfinite(flops)) {
        trip_await_turn(self);
        diag_error(NO_PLACE, "rank %d called %s with %g; give a finite amount that is not negative", rank_number(self),
                   name, amount);
        source_print_backtrace(FROM_CALL);
        diag_exit(EXIT_FAILURE);
    }
    self->current->timed_seconds += flops / job.config.flops_a_second;
    if (flops > 0)
        rank_compute(self, flops);
    call_leave(self);
}

/* For C, and for Fortran. */
#define DEFINE(name, unit)                                                                                             \
    EXPORTED void name(double amount)                                                                                  \
    {                                                                                                                  \
        execute(#name, __builtin_return_address(0), amount, unit);                                                     \
    }                                                                                                                  \
    EXPORTED void name##_(const double *amount)                                                                        \
    {                                                                                                                  \
        execute(#name, __builtin_return_address(0), *amount, unit);                                                    \
    }

DEFINE(smpi_execute_flops, IN_FLOPS)
DEFINE(smpi_execute_flops_benched, IN_FLOPS)
DEFINE(smpi_execute, IN_SECONDS_HERE)
DEFINE(smpi_execute_benched, IN_SIMULATED_SECONDS)
