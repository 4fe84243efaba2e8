/* Hands errors to their handlers. */
#include "libsmpi/bindings/binding.h"

#include "libsmpi/failure/source.h"
#include "libsmpi/job/trip.h"
#include "libsmpi/object/fortran_handle.h"

/* An error that concerns no communicator went to the world until MPI 4, and goes to MPI_COMM_SELF since. */
static struct comm *default_comm(struct rank *self)
{
    if (self->phase != PHASE_INITIALIZED)
        return NULL;
    return self->world->errhandler->fatal ? comm_alone(self) : self->world;
}

static _Noreturn void end_job(struct rank *self, int error)
{
    char *explanation = xstrdup(error_explanation());
    const char *name = error_class_name(error);
    /* What other ranks do before this date still happens. */
    rank_yield(self);
    trip_await_turn(self);
    diag_error(NO_PLACE, "rank %d: %s failed with %s: %s", rank_number(self), self->current->call->name,
               name ? name : "an error of the program's", explanation);
    source_print_backtrace(FROM_CALL);
    diag_exit(EXIT_FAILURE);
}

static void call_back(struct comm *comm, int error)
{
    MPI_Comm handle = object_handle(&comm->object);
    if (comm->errhandler->in_fortran)
        comm->errhandler->function((void *)&(MPI_Fint){handle_to_fortran(handle)}, &error);
    else if (comm->errhandler->function)
        comm->errhandler->function(&handle, &error);
}

static void release_blamed(struct comm *const *blamed)
{
    if (*blamed)
        comm_release(*blamed);
}

int binding_fail(struct rank *self, struct comm *comm, int error)
{
    struct comm *blamed __attribute__((cleanup(release_blamed))) = self->current->call->blamed;
    if (!comm)
        comm = blamed ? blamed : default_comm(self);
    if (!comm || comm->errhandler->fatal)
        end_job(self, error);
    /* The handler may never return. */
    call_leave(self);
    call_back(comm, error);
    return error;
}

int mpi_comm_call_errhandler(struct rank *self, struct comm *comm, int errorcode)
{
    if (comm->errhandler->fatal)
        end_job(self, error_raise(errorcode, "the program raised error %d itself", errorcode));
    call_back(comm, errorcode);
    return MPI_SUCCESS;
}
