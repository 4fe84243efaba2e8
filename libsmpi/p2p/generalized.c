/* Generalized requests, which the program itself completes. */
#include "libsmpi/api/calls.h"
#include "libsmpi/job/source.h"
#include "libsmpi/object/dialect.h"
#include "libsmpi/p2p/request.h"
#include "libsmpi/p2p/status.h"

typedef void fortran_query(void *extra_state, MPI_Status *status, MPI_Fint *ierror);
typedef void fortran_free(void *extra_state, MPI_Fint *ierror);
typedef void fortran_cancel(void *extra_state, MPI_Fint *complete, MPI_Fint *ierror);
#define AS(type, function) ((type *)(void (*)(void))(function))

struct generalized {
    struct request request;
    MPI_Grequest_query_function *query;
    MPI_Grequest_free_function *free;
    MPI_Grequest_cancel_function *cancel;
    void *extra_state; /* from Fortran, the address of the program's variable */
    const struct dialect *dialect;
    bool in_fortran;
    bool is_dropped; /* the program has freed its handle, and has yet to complete it through a copy */
};

static struct generalized *generalized_at(struct request *request)
{
    return CONTAINER_OF(request, struct generalized, request);
}

static int check_callback(const struct generalized *own, int answer, const char *which)
{
    int code = dialect_read_error(own->dialect, answer);
    return code ? error_raise(code, "the %s callback of a generalized request returned %d", which, code) : code;
}

static int report(struct request *request, MPI_Status *status)
{
    struct generalized *own = generalized_at(request);
    MPI_Status filled;
    int error = MPI_SUCCESS;
    status_clear(&filled);
    if (own->dialect)
        own->dialect->show_status(own->dialect, &filled);
    if (own->query && own->in_fortran)
        AS(fortran_query, own->query)(own->extra_state, &filled, &error);
    else if (own->query)
        error = own->query(own->extra_state, &filled);
    if (own->dialect)
        own->dialect->read_status(own->dialect, &filled);
    if (status != MPI_STATUS_IGNORE) {
        filled.MPI_ERROR = status->MPI_ERROR;
        *status = filled;
    }
    return check_callback(own, error, "query");
}

static int cancel(struct request *request)
{
    struct generalized *own = generalized_at(request);
    int complete = request->state == REQUEST_COMPLETE;
    int error = MPI_SUCCESS;
    if (own->cancel && own->in_fortran)
        AS(fortran_cancel, own->cancel)(own->extra_state, &complete, &error);
    else if (own->cancel)
        error = own->cancel(own->extra_state, complete);
    return check_callback(own, error, "cancel");
}

static void abandon(struct request *request)
{
    generalized_at(request)->is_dropped = true;
}

static int destroy(struct request *request)
{
    struct generalized own = *generalized_at(request);
    int error = MPI_SUCCESS;
    object_free(&request->object, sizeof own);
    if (own.free && own.in_fortran)
        AS(fortran_free, own.free)(own.extra_state, &error);
    else if (own.free)
        error = own.free(own.extra_state);
    return check_callback(&own, error, "free");
}

static void explain(const struct request *request, FILE *out)
{
    fprintf(out, "MPI_Grequest_complete on the request that it started at %s", source_of_call(request->site));
}

static const struct request_kind GENERALIZED = {
    .report = report, .cancel = cancel, .abandon = abandon, .free = destroy, .explain = explain};

int mpi_grequest_start(struct rank *self, MPI_Grequest_query_function *query_fn, MPI_Grequest_free_function *free_fn,
                       MPI_Grequest_cancel_function *cancel_fn, void *extra_state, MPI_Request *request)
{
    struct generalized *own = pool_alloc(sizeof *own);
    *own = (struct generalized){.query = query_fn,
                                .free = free_fn,
                                .cancel = cancel_fn,
                                .extra_state = extra_state,
                                .dialect = call_dialect(self->current->call),
                                .in_fortran = self->current->call->from_fortran};
    request_init_kind(&own->request, self, &GENERALIZED, NULL);
    request_activate(&own->request);
    *request = (MPI_Request)&own->request;
    return MPI_SUCCESS;
}

static void complete(struct engine_request *post)
{
    request_complete(CONTAINER_OF(post, struct request, post));
}

/* Another thread may be waiting for it, and only the engine wakes threads. */
int mpi_grequest_complete(struct rank *self, MPI_Request request)
{
    struct request *completed = request_if_active(request);
    if (!completed || completed->kind != &GENERALIZED || completed->state != REQUEST_ACTIVE)
        return error_raise(MPI_ERR_REQUEST, "request is not one of MPI_Grequest_start, or is complete already");
    if (generalized_at(completed)->is_dropped)
        return destroy(completed);
    actor_post(rank_actor(self), &completed->post, complete);
    rank_yield(self);
    return MPI_SUCCESS;
}
