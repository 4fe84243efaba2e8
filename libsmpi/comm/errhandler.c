#include "libsmpi/comm/errhandler.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/job/call.h"
#include "libsmpi/object/error.h"

enum { FATAL, ABORT, RETURN };

static struct errhandler predefined[] = {
    [FATAL] = {PREDEFINED_OBJECT(OBJECT_ERRHANDLER, MPI_ERRORS_ARE_FATAL), true, false, NULL},
    [ABORT] = {PREDEFINED_OBJECT(OBJECT_ERRHANDLER, MPI_ERRORS_ABORT), true, false, NULL},
    [RETURN] = {PREDEFINED_OBJECT(OBJECT_ERRHANDLER, MPI_ERRORS_RETURN), false, false, NULL},
};

struct errhandler *errhandler_initial(void)
{
    return &predefined[job.config.errors_are_fatal ? FATAL : RETURN];
}

void errhandler_release(struct errhandler *errhandler)
{
    if (object_release(&errhandler->object))
        object_free(&errhandler->object, sizeof *errhandler);
}

int errhandler_from_handle(const char *name, MPI_Errhandler handle, struct errhandler **errhandler)
{
    *errhandler = object_behind(handle, OBJECT_ERRHANDLER);
    for (size_t i = 0; i < COUNT_OF(predefined); i++)
        if (object_handle(&predefined[i].object) == handle)
            *errhandler = &predefined[i];
    if (*errhandler)
        return MPI_SUCCESS;
    error_explain_handle(name, "error handler", handle == MPI_ERRHANDLER_NULL);
    return MPI_ERR_ERRHANDLER;
}

int mpi_comm_create_errhandler(struct rank *self, MPI_Comm_errhandler_function *function, MPI_Errhandler *errhandler)
{
    struct errhandler *made = pool_alloc(sizeof *made);
    *made = (struct errhandler){object_of_kind(OBJECT_ERRHANDLER), false, self->current->call->from_fortran, function};
    *errhandler = object_handle(&made->object);
    return MPI_SUCCESS;
}

int mpi_errhandler_free(struct errhandler *errhandler)
{
    errhandler_release(errhandler);
    return MPI_SUCCESS;
}
