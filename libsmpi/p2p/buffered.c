#include "libsmpi/p2p/buffered.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/p2p/wait.h"

struct send_buffer {
    void *address;
    size_t bytes, used;
    ARRAY_OF(struct request *) sends; /* those that use it */
};

static size_t room_for(const struct request *send)
{
    return span_bytes(send->data) + MPI_BSEND_OVERHEAD;
}

static void reclaim(struct send_buffer *buffer)
{
    size_t kept = 0;
    for (size_t i = 0; i < buffer->sends.count; i++) {
        struct request *send = buffer->sends.items[i];
        if (send->state == REQUEST_COMPLETE) {
            buffer->used -= room_for(send);
            request_free(send);
        } else {
            buffer->sends.items[kept++] = send;
        }
    }
    buffer->sends.count = kept;
}

/* The last message is spared its overhead: ours is larger than that of the libraries that programs were sized for. */
static int check_room(struct rank *self, size_t bytes)
{
    struct send_buffer *buffer = self->send_buffer;
    if (!buffer)
        return error_raise(MPI_ERR_BUFFER, "no buffer is attached; call MPI_Buffer_attach first");
    if (buffer->used + bytes > buffer->bytes) {
        rank_catch_up(self);
        reclaim(buffer);
    }
    if (buffer->used + bytes <= buffer->bytes)
        return MPI_SUCCESS;
    return error_raise(
        MPI_ERR_BUFFER,
        "the message has %zu bytes, and the attached buffer %zu, of which %zu are in use; attach a larger one", bytes,
        buffer->bytes, buffer->used);
}

int buffered_start(struct request *send, bool blocking)
{
    struct rank *self = send->owner;
    int error = check_room(self, span_bytes(send->data));
    if (error)
        return error;
    if (message_is_small(span_bytes(send->data))) {
        message_start(send, blocking);
        return MPI_SUCCESS;
    }
    struct request *hidden = request_new(self, false, send->data, send->peer, send->tag, send->comm);
    hidden->mode = SEND_BUFFERED;
    self->send_buffer->used += room_for(hidden);
    ARRAY_PUSH(self->send_buffer->sends, hidden);
    message_start(hidden, blocking);
    request_activate(send);
    send->serial = hidden->serial;
    send->state = REQUEST_COMPLETE;
    return MPI_SUCCESS;
}

int mpi_buffer_attach(struct rank *self, void *buffer, MPI_Count size)
{
    if (self->send_buffer)
        return error_raise(MPI_ERR_BUFFER, "a buffer is attached already; call MPI_Buffer_detach first");
    self->send_buffer = xmalloc(sizeof *self->send_buffer);
    *self->send_buffer = (struct send_buffer){.address = buffer, .bytes = (size_t)size};
    return MPI_SUCCESS;
}

int mpi_buffer_detach(struct rank *self, void *buffer_addr, MPI_Count *size)
{
    struct send_buffer *buffer = self->send_buffer;
    *(void **)buffer_addr = buffer ? buffer->address : NULL;
    *size = buffer ? (MPI_Count)buffer->bytes : 0;
    if (!buffer)
        return MPI_SUCCESS;
    for (size_t i = 0; i < buffer->sends.count; i++)
        wait_watch(buffer->sends.items[i]);
    wait_for_all(self);
    reclaim(buffer);
    free(buffer->sends.items);
    free(buffer);
    self->send_buffer = NULL;
    return MPI_SUCCESS;
}
