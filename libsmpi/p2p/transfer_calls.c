/* The MPI calls that start transfers. */
#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/pack.h"
#include "libsmpi/p2p/buffered.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/p2p/scrutiny.h"
#include "libsmpi/p2p/status.h"
#include "libsmpi/p2p/wait.h"

static int start(struct request *request, bool blocking)
{
    if (request->mode == SEND_BUFFERED && request->peer != MPI_PROC_NULL)
        return buffered_start(request, blocking);
    if (!blocking && job.config.analyzes && !request->receives)
        scrutiny_seal(request, request->data);
    message_start(request, blocking);
    return MPI_SUCCESS;
}

int mpi_send(struct rank *self, int variant, struct span buf, int dest, int tag, struct comm *comm)
{
    struct request send;
    request_init(&send, self, false, buf, dest, tag, comm);
    send.mode = (enum send_mode)variant;
    int error = start(&send, true);
    return error || send.state == REQUEST_COMPLETE ? error : wait_and_conclude(&send, MPI_STATUS_IGNORE);
}

int mpi_recv(struct rank *self, struct span buf, int source, int tag, struct comm *comm, MPI_Status *status)
{
    struct request receive;
    request_init(&receive, self, true, buf, source, tag, comm);
    message_start(&receive, true);
    return wait_and_conclude(&receive, status);
}

int mpi_isend(struct rank *self, int variant, struct span buf, int dest, int tag, struct comm *comm,
              MPI_Request *request)
{
    struct request *send = request_new(self, false, buf, dest, tag, comm);
    send->mode = (enum send_mode)variant;
    int error = start(send, false);
    if (error)
        request_free(send);
    *request = error ? MPI_REQUEST_NULL : (MPI_Request)send;
    return error;
}

int mpi_irecv(struct rank *self, struct span buf, int source, int tag, struct comm *comm, MPI_Request *request)
{
    struct request *receive = request_new(self, true, buf, source, tag, comm);
    message_start(receive, false);
    *request = (MPI_Request)receive;
    return MPI_SUCCESS;
}

static int serve_persistent(struct request *made, enum send_mode mode, MPI_Request *handle)
{
    made->mode = mode;
    made->persistent = true;
    *handle = (MPI_Request)made;
    return MPI_SUCCESS;
}

int mpi_send_init(struct rank *self, int variant, struct span buf, int dest, int tag, struct comm *comm,
                  MPI_Request *request)
{
    return serve_persistent(request_new(self, false, buf, dest, tag, comm), (enum send_mode)variant, request);
}

int mpi_recv_init(struct rank *self, struct span buf, int source, int tag, struct comm *comm, MPI_Request *request)
{
    return serve_persistent(request_new(self, true, buf, source, tag, comm), SEND_STANDARD, request);
}

int mpi_start(MPI_Request *request)
{
    struct request *persistent = (struct request *)*request;
    if (*request == MPI_REQUEST_NULL || !persistent->persistent)
        return error_raise(MPI_ERR_REQUEST, "the request is not persistent; make it with a call like MPI_Send_init");
    if (persistent->state != REQUEST_INACTIVE)
        return error_raise(MPI_ERR_REQUEST, "the request is active already; wait for it before starting it again");
    int error = persistent->kind ? persistent->kind->start(persistent) : start(persistent, false);
    if (error)
        request_blame(persistent);
    return error;
}

int mpi_startall(int count, MPI_Request array_of_requests[])
{
    int error = MPI_SUCCESS;
    for (int i = 0; i < count && !error; i++)
        error = mpi_start(&array_of_requests[i]);
    return error;
}

/* Whether the two sides of an exchange are sure to match each other, and nothing that was posted before. */
static bool is_closed_loop(struct rank *self, const struct request *send, const struct request *receive)
{
    const struct comm *comm = send->comm;
    if (comm_is_inter(comm) || send->peer != comm->rank || receive->peer != comm->rank ||
        (receive->tag != send->tag && receive->tag != MPI_ANY_TAG) ||
        span_bytes(send->data) > span_bytes(receive->data))
        return false;
    rank_catch_up(self);
    return !mailbox_find_receive(&self->mailbox, (struct envelope){comm->context, comm->rank, send->tag}) &&
           !mailbox_find_message(&self->mailbox, (struct envelope){comm->context, comm->rank, receive->tag});
}

int mpi_sendrecv(struct rank *self, struct span sendbuf, int dest, int sendtag, struct span recvbuf, int source,
                 int recvtag, struct comm *comm, MPI_Status *status)
{
    struct request send;
    struct request receive;
    request_init(&send, self, false, sendbuf, dest, sendtag, comm);
    request_init(&receive, self, true, recvbuf, source, recvtag, comm);
    if (job.config.free_self_exchange && is_closed_loop(self, &send, &receive)) {
        span_copy(sendbuf, recvbuf, span_bytes(sendbuf));
        status_fill(status, (struct envelope){comm->context, source, sendtag}, span_bytes(sendbuf));
        return MPI_SUCCESS;
    }
    /* Real libraries post the receive first, which shows only in the order of their handshakes. SimGrid does not. */
    bool receives_first = job.config.protocol.has_handshake;
    message_start(receives_first ? &receive : &send, false);
    message_start(receives_first ? &send : &receive, false);
    wait_watch(&send);
    return wait_and_conclude(&receive, status);
}

int mpi_sendrecv_replace(struct rank *self, struct span buf, int dest, int sendtag, int source, int recvtag,
                         struct comm *comm, MPI_Status *status)
{
    if (span_is_folded(buf))
        return mpi_sendrecv(self, buf, dest, sendtag, buf, source, recvtag, comm, status);
    size_t bytes = span_bytes(buf);
    char *outgoing = pool_alloc(bytes);
    span_pack(buf, outgoing, bytes);
    int error = mpi_sendrecv(self, datatype_own_span(outgoing, bytes, MPI_PACKED), dest, sendtag, buf, source, recvtag,
                             comm, status);
    pool_free(outgoing, bytes);
    return error;
}
