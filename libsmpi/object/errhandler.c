#include "libsmpi/object/errhandler.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/job/call.h"
#include "libsmpi/job/source.h"
#include "libsmpi/job/trip.h"
#include "libsmpi/object/dialect.h"
#include "libsmpi/object/error.h"

enum { FATAL, ABORT, RETURN };

static struct errhandler predefined[] = {
    [FATAL] = {PREDEFINED_OBJECT(OBJECT_ERRHANDLER, MPI_ERRORS_ARE_FATAL), .fatal = true},
    [ABORT] = {PREDEFINED_OBJECT(OBJECT_ERRHANDLER, MPI_ERRORS_ABORT), .fatal = true},
    [RETURN] = {PREDEFINED_OBJECT(OBJECT_ERRHANDLER, MPI_ERRORS_RETURN), .fatal = false},
};

struct errhandler *errhandler_initial(void)
{
    return &predefined[job.config.errors_are_fatal ? FATAL : RETURN];
}

struct errhandler *errhandler_returning(void)
{
    return &predefined[RETURN];
}

void errhandler_release(struct errhandler *errhandler)
{
    if (object_release(&errhandler->object))
        object_free_late(&errhandler->object, sizeof *errhandler);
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

int mpi_create_errhandler(struct rank *self, int variant, error_function *function, MPI_Errhandler *errhandler)
{
    struct errhandler *made = pool_alloc(sizeof *made);
    *made = (struct errhandler){object_of_kind(OBJECT_ERRHANDLER), false, self->current->call->from_fortran, function,
                                (enum object_kind)variant,         NULL,  call_dialect(self->current->call)};
    *errhandler = object_handle(&made->object);
    return MPI_SUCCESS;
}

int mpi_errhandler_free(struct errhandler *errhandler)
{
    errhandler_release(errhandler);
    return MPI_SUCCESS;
}

int errhandler_replace(struct errhandler **held, struct errhandler *errhandler, enum object_kind subject)
{
    if (errhandler->function && errhandler->subject != subject)
        return error_raise(MPI_ERR_ARG, "errhandler was made for a %s; make one for a %s",
                           object_term(errhandler->subject)->noun, object_term(subject)->noun);
    object_retain(&errhandler->object);
    errhandler_release(*held);
    *held = errhandler;
    return MPI_SUCCESS;
}

int errhandler_serve(struct errhandler *held, MPI_Errhandler *handle)
{
    object_retain(&held->object);
    *handle = object_handle(&held->object);
    return MPI_SUCCESS;
}

static _Noreturn void end_job(struct rank *self, int error)
{
    char *explanation = xstrdup(error_explanation());
    const char *name = error_class_name(error);
    /* What other ranks do before this date still happens. */
    rank_yield(self);
    trip_await_turn(self);
    diag_error(NO_PLACE, "rank %s: %s failed with %s: %s", rank_name(self).text, self->current->call->name,
               name ? name : "an error of the program's", explanation);
    source_print_backtrace(FROM_CALL);
    diag_exit(EXIT_FAILURE);
}

static void call_back(struct errhandler handler, void *handle, int error)
{
    if (!handler.function)
        return;
    handle = dialect_show_handle(handler.dialect, handle, handler.in_fortran);
    error = dialect_show_error(handler.dialect, error);
    handler.function(&handle, &error);
}

/* A handler may never return, and a layer's frame would then be left among the calls. */
static struct call *beyond_layer(struct call *call)
{
    return call && call->is_translated ? call->outer : call;
}

int errhandler_call(struct rank *self, struct errhandler *held, void *handle, int errorcode)
{
    if (held->fatal)
        end_job(self, error_raise(errorcode, "the program raised error %d itself", errorcode));
    /* The handler may never return, and the call would then outlive its frame. */
    struct call *call = self->current->call;
    self->current->call = beyond_layer(call->outer);
    call_back(*held, handle, errorcode);
    self->current->call = call;
    return MPI_SUCCESS;
}

/* It has a copy of the handler, which the call may go on to free. */
struct blame {
    struct errhandler handler;
    void *handle;
};

void errhandler_blame(struct rank *self, struct errhandler *errhandler, void *handle)
{
    struct call *call = self->current->call;
    if (call->blame)
        return;
    call->blame = pool_alloc(sizeof *call->blame);
    *call->blame = (struct blame){*errhandler, handle};
}

void errhandler_dispatch(struct rank *self, int error)
{
    struct blame *chosen = self->current->call->blame;
    if (!chosen || chosen->handler.fatal)
        end_job(self, error);
    /* The handler may never return. */
    struct blame blame = *chosen;
    pool_free(chosen, sizeof *chosen);
    if (blame.handler.witness)
        blame.handler.witness(self, error);
    call_leave(self);
    self->current->call = beyond_layer(self->current->call);
    call_back(blame.handler, blame.handle, error);
}
