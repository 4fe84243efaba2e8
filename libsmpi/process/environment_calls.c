/* The MPI calls that start and end a rank's use of MPI, and those that describe where it runs. */
#include "libsmpi/api/calls.h"
#include "libsmpi/comm/comm.h"
#include "libsmpi/job/call.h"
#include "libsmpi/job/clock.h"
#include "libsmpi/job/source.h"
#include "libsmpi/job/trip.h"
#include "libsmpi/loader/program.h"
#include "libsmpi/object/annotation.h"
#include "libsmpi/session/session.h"

int mpi_init_thread(struct rank *self, int required, int *provided)
{
    if (self->phase != PHASE_STARTED)
        return error_raise(MPI_ERR_OTHER, "MPI has been initialized already; do it once, or ask MPI_Initialized first");
    comm_init_world(self);
    self->phase = PHASE_INITIALIZED;
    self->thread_level = thread_level_for(required);
    self->initializer = self->current;
    *provided = self->thread_level;
    return session_open_mpi(self);
}

int mpi_init(struct rank *self)
{
    int provided = 0;
    return mpi_init_thread(self, MPI_THREAD_SINGLE, &provided);
}

int mpi_finalize(struct rank *self)
{
    if (!self->world)
        return error_raise(MPI_ERR_OTHER,
                           "it closes what MPI_Init opened, once; close a session with MPI_Session_finalize");
    /* Libraries put attributes on MPI_COMM_SELF to be called back now, while MPI still works. */
    int error = self->alone ? annotations_clear(self, &self->alone->object) : MPI_SUCCESS;
    if (!error)
        error = annotations_clear(self, &self->world->object);
    if (!error && job.config.finalization_barrier)
        error = mpi_barrier(self, self->world, BLOCKING);
    if (error)
        return error;
    session_close_mpi(self);
    self->world = NULL;
    self->phase = PHASE_FINALIZED;
    return MPI_SUCCESS;
}

int mpi_abort(struct rank *self, int errorcode)
{
    /* What other ranks do before this date still happens. */
    rank_yield(self);
    trip_await_turn(self);
    diag_error(NO_PLACE, "rank %s called MPI_Abort with code %d at %.9f s", rank_name(self).text, errorcode,
               rank_actor(self)->date);
    source_print_backtrace(FROM_CALL);
    diag_exit((errorcode & 0xff) != 0 ? errorcode & 0xff : EXIT_FAILURE);
}

int mpi_initialized(struct rank *self, int *flag)
{
    *flag = self->phase != PHASE_STARTED;
    return MPI_SUCCESS;
}

int mpi_finalized(struct rank *self, int *flag)
{
    *flag = self->phase == PHASE_FINALIZED;
    return MPI_SUCCESS;
}

int mpi_query_thread(struct rank *self, int *provided)
{
    *provided = self->thread_level;
    return MPI_SUCCESS;
}

int mpi_is_thread_main(struct rank *self, int *flag)
{
    *flag = self->current == self->initializer;
    return MPI_SUCCESS;
}

/* A program built for the standard ABI has the header of 5.0. The other interfaces' layers give their own. */
int mpi_get_version(struct rank *self, int *version, int *subversion)
{
    bool is_prebuilt = rank_program(self)->interface != NULL;
    *version = is_prebuilt ? 5 : MPI_VERSION;
    *subversion = is_prebuilt ? 0 : MPI_SUBVERSION;
    return MPI_SUCCESS;
}

int mpi_get_library_version(char *version, int *resultlen)
{
    *resultlen = sprintf(version, "%s", PACKAGE_STRING);
    return MPI_SUCCESS;
}

int mpi_get_processor_name(struct rank *self, char *name, int *resultlen)
{
    char *host = platform_host_name(job.platform, self->host);
    *resultlen = sprintf(name, "%.*s", MPI_MAX_PROCESSOR_NAME - 1, host);
    free(host);
    return MPI_SUCCESS;
}

double mpi_wtime(struct rank *self)
{
    return clock_read(self);
}

double mpi_wtick(void)
{
    return job.config.engine.precision > 0 ? job.config.engine.precision : 1e-9;
}

/* The standard gives it no effect: it is there for profilers to replace. */
int mpi_pcontrol(void)
{
    return MPI_SUCCESS;
}
