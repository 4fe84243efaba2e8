#include "libsmpi/p2p/request.h"

#include "libsmpi/datatype/pack.h"
#include "libsmpi/p2p/scrutiny.h"
#include "libsmpi/p2p/status.h"

struct request *request_new(struct rank *self, bool receives, struct span data, int peer, int tag, struct comm *comm)
{
    struct request *request = pool_alloc(sizeof *request);
    request_init(request, self, receives, data, peer, tag, comm);
    object_retain(&comm->object);
    object_retain(&datatype_of(data.layout)->object);
    return request;
}

void request_release_data(struct request *request)
{
    if (request->owns_data)
        pool_free(request->data.address, request->data.count);
    datatype_release(datatype_of(request->data.layout));
}

int request_free(struct request *request)
{
    if (request->orphaned && job.config.analyzes)
        scrutiny_conclude(request);
    if (request->kind)
        return request->kind->free(request);
    request_release_data(request);
    comm_release(request->comm);
    object_free(&request->object, sizeof *request);
    return MPI_SUCCESS;
}

void request_own_data(struct request *send)
{
    size_t bytes = span_bytes(send->data);
    send->owns_data = !span_is_folded(send->data);
    char *packed = send->owns_data ? pool_alloc(bytes) : FOLDED_NOWHERE;
    span_pack(send->data, packed, bytes);
    datatype_release(datatype_of(send->data.layout));
    send->data = datatype_own_span(packed, bytes, MPI_PACKED);
}

int request_drop(struct request *request)
{
    if (request->state == REQUEST_ACTIVE && request->kind && request->kind->abandon) {
        request->kind->abandon(request);
        return MPI_SUCCESS;
    }
    request->orphaned = true;
    if (request->state != REQUEST_ACTIVE)
        return request_free(request);
    request->object.kind = OBJECT_FREED;
    /* The program may finalize, and free the buffer or end, before the receiver comes for the data. */
    if (!request->receives && !request->kind)
        request_own_data(request);
    return MPI_SUCCESS;
}

static void count_down(struct thread *thread)
{
    if (thread->awaited == 0 || --thread->awaited > 0 || !thread->blocked)
        return;
    thread->blocked = false;
    if (thread->wake) {
        thread->wake(thread);
        return;
    }
    thread->rank->attentive_date = job.engine.agenda.now;
    actor_release(&thread->actor);
}

/* A poll that was made to last long looks now, so that its loop ends at the right time. */
static void end_hurried_polls(struct rank *rank)
{
    for (struct thread *thread = &rank->main; thread; thread = thread->next)
        if (thread->hurried_poll)
            agenda_schedule(&job.engine.agenda, thread->hurried_poll, job.engine.agenda.now);
}

void request_complete(struct request *request)
{
    struct thread *watcher = request->watcher;
    request->state = REQUEST_COMPLETE;
    request->message = NULL;
    end_hurried_polls(request->owner);
    if (request->orphaned) {
        request_free(request);
    } else if (watcher) {
        if (watcher->folds_overheads && request->overhead > 0) {
            double now = job.engine.agenda.now;
            watcher->overheads_end = (watcher->overheads_end > now ? watcher->overheads_end : now) + request->overhead;
            request->overhead = 0;
        }
        count_down(watcher);
    }
}

void request_end_hurried_polls(struct rank *rank)
{
    end_hurried_polls(rank);
}

void request_note_arrival(struct rank *rank)
{
    end_hurried_polls(rank);
    for (struct thread *thread = &rank->main; thread; thread = thread->next)
        if (thread->wakes_on_arrival)
            count_down(thread);
}

static void describe_transfer(const struct request *request, MPI_Status *status)
{
    if (status == MPI_STATUS_IGNORE)
        return;
    size_t room = span_bytes(request->data);
    if (request->receives && !request->cancelled)
        status_fill(status, request->entry.envelope, request->message_bytes < room ? request->message_bytes : room);
    else
        status_fill(status, STATUS_EMPTY, 0);
    status_set_cancelled(status, request->cancelled);
}

int request_describe(struct request *request, MPI_Status *status)
{
    if (request->kind)
        return request->kind->report(request, status);
    describe_transfer(request, status);
    return MPI_SUCCESS;
}

/* A collective's may be on a communicator of our own, and its call knows better. */
void request_blame(const struct request *request)
{
    if (!request->collective && !request->owner->current->wake)
        comm_blame(request->owner, request->comm);
}

static int raise_truncation(const struct request *request)
{
    request_blame(request);
    if (request->collective)
        return error_raise(
            MPI_ERR_TRUNCATE,
            "rank %d sent %zu bytes where this rank expects %zu; give matching counts and datatypes on all ranks",
            request->peer, request->message_bytes, span_bytes(request->data));
    return error_raise(
        MPI_ERR_TRUNCATE,
        "the message from rank %d with tag %d has %zu bytes, but the receive has room for %zu; raise its count",
        request->entry.envelope.source, request->entry.envelope.tag, request->message_bytes, span_bytes(request->data));
}

static int conclude(struct request *request, MPI_Status *status)
{
    if (request->kind)
        return request->kind->report(request, status);
    describe_transfer(request, status);
    return request->message_bytes > span_bytes(request->data) ? raise_truncation(request) : MPI_SUCCESS;
}

int request_conclude(struct request *request, MPI_Status *status)
{
    actor_delay(rank_actor(request->owner), request->overhead);
    request->state = REQUEST_INACTIVE;
    int error = conclude(request, status);
    int finding = job.config.analyzes ? scrutiny_conclude(request) : MPI_SUCCESS;
    return finding ? finding : error;
}
