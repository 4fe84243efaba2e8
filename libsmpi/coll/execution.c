#include "libsmpi/coll/execution.h"

#include "libsmpi/datatype/pack.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/p2p/wait.h"

static void note_error(struct execution *execution, int error)
{
    if (!error || execution->error)
        return;
    execution->error = error;
    execution->explanation = xstrdup(error_explanation());
}

static void start_transfer(struct execution *execution, struct step *step)
{
    struct comm *comm = execution->comm;
    int peer = step->peer;
    if (peer >= comm->group->size)
        peer -= comm->group->size;
    else if (comm->local)
        comm = comm->local;
    struct request *request = pool_alloc(sizeof *request);
    request_init(request, execution->self, step->kind == STEP_POST_RECEIVE, step->data, peer, execution->tag, comm);
    request->collective = true;
    if (step->kind == STEP_SYNCHRONOUS_SEND)
        request->mode = SEND_SYNCHRONOUS;
    message_start(request, step->kind == STEP_SEND || step->kind == STEP_SYNCHRONOUS_SEND);
    step->in_flight = request;
}

/* Real libraries let a block that is gathered or scattered be shorter than its room, and no other. */
static int check_whole(const struct execution *execution, const struct request *request)
{
    if (!request->receives || request->message_bytes >= span_bytes(request->data) ||
        (!execution->op && execution->operation != COLLECTIVE_BCAST))
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_COUNT, "rank %d sent only %zu of the %zu bytes expected; give every rank the same count",
                       request->peer, request->message_bytes, span_bytes(request->data));
}

static void await_transfers(struct execution *execution, struct step *first, const struct step *end)
{
    for (struct step *step = first; step < end; step++)
        if (step->in_flight)
            wait_watch(step->in_flight);
    wait_for_all(execution->self);
    for (struct step *step = first; step < end; step++) {
        struct request *request = step->in_flight;
        if (!request)
            continue;
        note_error(execution, request_conclude(request, MPI_STATUS_IGNORE));
        note_error(execution, check_whole(execution, request));
        object_free(&request->object, sizeof *request);
        step->in_flight = NULL;
    }
}

static void copy(struct execution *execution, struct span source, struct span destination)
{
    if (span_bytes(source) <= span_bytes(destination))
        span_copy(source, destination, span_bytes(source));
    else
        note_error(execution,
                   error_raise(MPI_ERR_TRUNCATE,
                               "this rank sends itself %zu bytes and expects %zu; give matching counts and datatypes",
                               span_bytes(source), span_bytes(destination)));
}

static void take_step(struct execution *execution, struct step *step)
{
    struct step *steps = execution->schedule.steps;
    switch (step->kind) {
    case STEP_SEND:
    case STEP_SYNCHRONOUS_SEND:
        start_transfer(execution, step);
        await_transfers(execution, step, step + 1);
        break;
    case STEP_POST_SEND:
    case STEP_POST_RECEIVE:
        start_transfer(execution, step);
        break;
    case STEP_WAIT:
        await_transfers(execution, &steps[step->transfer], &steps[step->transfer + 1]);
        break;
    case STEP_WAIT_ALL:
        await_transfers(execution, &steps[execution->first_unawaited], step);
        execution->first_unawaited = (step_index)(step - steps);
        break;
    case STEP_COPY:
        copy(execution, step->source, step->data);
        break;
    case STEP_REDUCE:
        op_apply(execution->op, step->source, step->data);
        break;
    }
}

void execution_take_steps(struct schedule *schedule)
{
    struct execution *execution = CONTAINER_OF(schedule, struct execution, schedule);
    execution->first_unawaited = 0;
    for (; schedule->taken < schedule->count; schedule->taken++)
        take_step(execution, &schedule->steps[schedule->taken]);
}

int execution_finish(struct execution *execution)
{
    execution_take_steps(&execution->schedule);
    execution->schedule.taken = 0;
    int error = execution->error;
    if (error) {
        error_explain("%s", execution->explanation);
        free(execution->explanation);
        execution->error = MPI_SUCCESS;
    }
    return error;
}
