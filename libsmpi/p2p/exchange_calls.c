/* MPI_Isendrecv, and its form that replaces. */
#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/pack.h"
#include "libsmpi/job/source.h"
#include "libsmpi/p2p/compound.h"
#include "libsmpi/p2p/message.h"

struct exchange_request {
    struct compound whole;
    struct part send, receive;
};

static struct exchange_request *exchange_at(struct request *request)
{
    return CONTAINER_OF(request, struct exchange_request, whole.request);
}

static int report(struct request *request, MPI_Status *status)
{
    struct request *receive = &exchange_at(request)->receive.transfer;
    receive->kind = NULL;
    receive->orphaned = false;
    receive->overhead = 0;
    return request_conclude(receive, status);
}

/* Whether it is cancelled is for the receive to say, since the status is the receive's. */
static int cancel(struct request *request)
{
    struct request *receive = &exchange_at(request)->receive.transfer;
    if (receive->state == REQUEST_ACTIVE)
        message_cancel(receive);
    return MPI_SUCCESS;
}

static int destroy(struct request *request)
{
    struct exchange_request *exchange = exchange_at(request);
    request_release_data(&exchange->send.transfer);
    request_release_data(&exchange->receive.transfer);
    comm_release(request->comm);
    object_free(&request->object, sizeof *exchange);
    return MPI_SUCCESS;
}

static void explain(const struct request *request, FILE *out)
{
    const struct exchange_request *exchange = CONTAINER_OF(request, struct exchange_request, whole.request);
    const struct request *half = &exchange->receive.transfer;
    if (half->state != REQUEST_ACTIVE)
        half = &exchange->send.transfer;
    fprintf(out, "the MPI_Isendrecv at %s to %s ", source_of_call(request->site),
            half->receives ? "receive from" : "send to");
    fprintf(out, half->peer == MPI_ANY_SOURCE ? "any rank" : "rank %d of its communicator", half->peer);
    fprintf(out, half->tag == MPI_ANY_TAG ? ", any tag" : ", tag %d", half->tag);
}

static const struct request_kind EXCHANGE = {.report = report, .cancel = cancel, .free = destroy, .explain = explain};

int mpi_isendrecv(struct rank *self, struct span sendbuf, int dest, int sendtag, struct span recvbuf, int source,
                  int recvtag, struct comm *comm, MPI_Request *request)
{
    struct exchange_request *exchange = pool_alloc(sizeof *exchange);
    request_init_kind(&exchange->whole.request, self, &EXCHANGE, comm);
    request_init(&exchange->send.transfer, self, false, sendbuf, dest, sendtag, comm);
    request_init(&exchange->receive.transfer, self, true, recvbuf, source, recvtag, comm);
    object_retain(&comm->object);
    object_retain(&datatype_of(sendbuf.layout)->object);
    object_retain(&datatype_of(recvbuf.layout)->object);
    if (sendbuf.address == recvbuf.address)
        request_own_data(&exchange->send.transfer);
    request_activate(&exchange->whole.request);
    exchange->whole.pending = 2;
    *request = (MPI_Request)&exchange->whole.request;
    compound_start_part(&exchange->whole, &exchange->receive);
    compound_start_part(&exchange->whole, &exchange->send);
    return MPI_SUCCESS;
}

int mpi_isendrecv_replace(struct rank *self, struct span buf, int dest, int sendtag, int source, int recvtag,
                          struct comm *comm, MPI_Request *request)
{
    return mpi_isendrecv(self, buf, dest, sendtag, buf, source, recvtag, comm, request);
}
