#include "libsmpi/p2p/buffered.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/job/source.h"
#include "libsmpi/object/dialect.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/p2p/status.h"
#include "libsmpi/p2p/wait.h"

/* A send under way, or a flush, which is complete once no send comes before it. */
struct occupant {
    struct request request;
    struct send_buffer *buffer;
    struct occupant *previous, *next;
};

struct send_buffer {
    void *address;
    size_t bytes, used, overhead;
    uint32_t session;
    struct send_buffer *next; /* of the rank's, unless it is a communicator's */
    struct occupant queue;    /* the head of a ring, in order of starting */
};

static int report_flush(struct request *request, MPI_Status *status)
{
    (void)request;
    status_fill(status, STATUS_EMPTY, 0);
    return MPI_SUCCESS;
}

static int free_occupant(struct request *request)
{
    object_free(&request->object, sizeof(struct occupant));
    return MPI_SUCCESS;
}

static void explain_flush(const struct request *request, FILE *out)
{
    const struct request *send = &CONTAINER_OF(request, struct occupant, request)->buffer->queue.next->request;
    fprintf(out, "rank %d to receive the buffered message with tag %d, sent at %s", send->peer, send->tag,
            source_of_call(send->site));
}

static const struct request_kind FLUSH = {.report = report_flush, .free = free_occupant, .explain = explain_flush};

static void enqueue(struct send_buffer *buffer, struct occupant *occupant)
{
    occupant->buffer = buffer;
    occupant->next = &buffer->queue;
    occupant->previous = buffer->queue.previous;
    occupant->previous->next = occupant;
    buffer->queue.previous = occupant;
}

static void dequeue(struct occupant *occupant)
{
    occupant->previous->next = occupant->next;
    occupant->next->previous = occupant->previous;
}

static size_t room_for(const struct send_buffer *buffer, const struct request *send)
{
    return span_bytes(send->data) + buffer->overhead;
}

/* A send is an orphan, so this is called as it completes. */
static int finish_send(struct request *request)
{
    struct occupant *send = CONTAINER_OF(request, struct occupant, request);
    struct send_buffer *buffer = send->buffer;
    buffer->used -= room_for(buffer, request);
    dequeue(send);
    while (buffer->queue.next->request.kind == &FLUSH) {
        struct occupant *flush = buffer->queue.next;
        dequeue(flush);
        request_complete(&flush->request);
    }
    request_release_data(request);
    comm_release(request->comm);
    return free_occupant(request);
}

static const struct request_kind SEND = {.free = finish_send};

struct send_buffer **buffered_place(struct rank *self, uint32_t session)
{
    struct send_buffer **place = &self->send_buffer;
    while (*place && (*place)->session != session)
        place = &(*place)->next;
    return place;
}

static struct send_buffer *buffer_for(struct rank *self, const struct comm *comm)
{
    struct send_buffer *buffer = comm->send_buffer ? comm->send_buffer : *buffered_place(self, comm->session);
    return buffer ? buffer : *buffered_place(self, NO_SESSION);
}

/* The last message is spared its overhead: ours is larger than that of the libraries that programs were sized for. */
static bool has_room(const struct send_buffer *buffer, size_t bytes)
{
    return buffer && (buffer->address == MPI_BUFFER_AUTOMATIC || buffer->used + bytes <= buffer->bytes);
}

static int raise_lack_of_room(const struct send_buffer *buffer, size_t bytes)
{
    if (!buffer)
        return error_raise(MPI_ERR_BUFFER, "no buffer is attached; call MPI_Buffer_attach first");
    return error_raise(
        MPI_ERR_BUFFER,
        "the message has %zu bytes, and the attached buffer %zu, of which %zu are in use; attach a larger one", bytes,
        buffer->bytes, buffer->used);
}

static void start_copy(struct send_buffer *buffer, const struct request *send, bool blocking)
{
    struct occupant *copy = pool_alloc(sizeof *copy);
    request_init(&copy->request, send->owner, false, send->data, send->peer, send->tag, send->comm);
    object_retain(&send->comm->object);
    object_retain(&datatype_of(send->data.layout)->object);
    copy->request.kind = &SEND;
    copy->request.mode = SEND_BUFFERED;
    copy->request.orphaned = true;
    buffer->used += room_for(buffer, send);
    enqueue(buffer, copy);
    message_start(&copy->request, blocking);
}

int buffered_start(struct request *send, bool blocking)
{
    struct rank *self = send->owner;
    size_t bytes = span_bytes(send->data);
    if (!has_room(buffer_for(self, send->comm), bytes))
        rank_catch_up(self);
    struct send_buffer *buffer = buffer_for(self, send->comm);
    if (!has_room(buffer, bytes))
        return raise_lack_of_room(buffer, bytes);
    if (message_is_small(bytes)) {
        message_start(send, blocking);
        return MPI_SUCCESS;
    }
    request_activate(send);
    send->serial = self->transfers; /* the copy's */
    start_copy(buffer, send, blocking);
    send->state = REQUEST_COMPLETE;
    return MPI_SUCCESS;
}

int buffered_attach(struct send_buffer **place, uint32_t session, void *address, MPI_Count size)
{
    if (*place)
        return error_raise(MPI_ERR_BUFFER, "a buffer is attached already; detach it first");
    struct send_buffer *buffer = xmalloc(sizeof *buffer);
    *buffer = (struct send_buffer){address, address == MPI_BUFFER_AUTOMATIC ? 0 : (size_t)size, .session = session};
    const struct dialect *dialect = call_dialect(rank_current()->current->call);
    buffer->overhead = dialect ? (size_t)dialect->bsend_overhead : MPI_BSEND_OVERHEAD;
    buffer->queue.previous = &buffer->queue;
    buffer->queue.next = &buffer->queue;
    *place = buffer;
    return MPI_SUCCESS;
}

int buffered_flush(struct rank *self, struct send_buffer *buffer, struct manner manner)
{
    struct occupant *flush = pool_alloc(sizeof *flush);
    request_init_kind(&flush->request, self, &FLUSH, NULL);
    request_activate(&flush->request);
    if (buffer && buffer->used > 0)
        enqueue(buffer, flush);
    else
        flush->request.state = REQUEST_COMPLETE;
    if (manner.kind == MANNER_STARTED) {
        *manner.request = (MPI_Request)&flush->request;
        return MPI_SUCCESS;
    }
    wait_and_conclude(&flush->request, MPI_STATUS_IGNORE);
    return free_occupant(&flush->request);
}

int buffered_detach(struct rank *self, struct send_buffer **place, void **address, MPI_Count *size)
{
    struct send_buffer *buffer = *place;
    *address = buffer ? buffer->address : NULL;
    *size = buffer ? (MPI_Count)buffer->bytes : 0;
    if (!buffer)
        return MPI_SUCCESS;
    *place = buffer->next;
    int error = buffered_flush(self, buffer, BLOCKING);
    free(buffer);
    return error;
}
