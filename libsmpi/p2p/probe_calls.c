/* The MPI calls that look for a message before receiving it. */
#include "libsmpi/api/calls.h"
#include "libsmpi/check/handles.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/p2p/poll.h"
#include "libsmpi/p2p/status.h"
#include "libsmpi/p2p/wait.h"

/* A probe is a receive that is never posted. Watching it tells the report of a deadlock what the rank looks for. */
static bool look(void *context)
{
    struct request *probe = context;
    struct envelope wanted = {probe->comm->context, probe->peer, probe->tag};
    struct match_entry *entry = mailbox_find_message(&probe->owner->mailbox, wanted);
    probe->message = entry ? message_at(entry) : NULL;
    return entry != NULL;
}

static bool look_by_polling(struct rank *self, struct request *probe)
{
    wait_watch(probe);
    bool found = poll_once(self, POLL_PROBE, look, probe);
    wait_unwatch(self);
    /* Its sender may have cancelled it in the meantime. */
    return found && look(probe);
}

static void look_until_found(struct rank *self, struct request *probe)
{
    if (job.config.growing_polls) {
        while (!look_by_polling(self, probe))
            continue;
        return;
    }
    rank_catch_up(self);
    while (!look(probe)) {
        wait_watch(probe);
        wait_for_arrival(self);
    }
}

/* With a `handle`, the message that is found is claimed. */
static bool probe(struct rank *self, bool blocking, int source, int tag, struct comm *comm, MPI_Message *handle,
                  MPI_Status *status)
{
    if (source == MPI_PROC_NULL) {
        status_fill(status, STATUS_OF_NO_RANK, 0);
        if (handle)
            *handle = MPI_MESSAGE_NO_PROC;
        return true;
    }
    struct request request;
    request_init(&request, self, true, datatype_own_span(NULL, 0, MPI_BYTE), source, tag, comm);
    request_activate(&request);
    if (blocking)
        look_until_found(self, &request);
    else if (!look_by_polling(self, &request))
        return false;
    struct message *message = request.message;
    status_fill(status, message->entry.envelope, message->bytes);
    if (handle) {
        message_claim(message);
        message->object.kind = OBJECT_MESSAGE;
        message->comm = comm;
        object_retain(&comm->object);
        *handle = object_handle(&message->object);
    }
    return true;
}

int mpi_probe(struct rank *self, int source, int tag, struct comm *comm, MPI_Status *status)
{
    probe(self, true, source, tag, comm, NULL, status);
    return MPI_SUCCESS;
}

int mpi_iprobe(struct rank *self, int source, int tag, struct comm *comm, int *flag, MPI_Status *status)
{
    *flag = probe(self, false, source, tag, comm, NULL, status);
    return MPI_SUCCESS;
}

int mpi_mprobe(struct rank *self, int source, int tag, struct comm *comm, MPI_Message *message, MPI_Status *status)
{
    probe(self, true, source, tag, comm, message, status);
    return MPI_SUCCESS;
}

int mpi_improbe(struct rank *self, int source, int tag, struct comm *comm, int *flag, MPI_Message *message,
                MPI_Status *status)
{
    *message = MPI_MESSAGE_NULL;
    *flag = probe(self, false, source, tag, comm, message, status);
    return MPI_SUCCESS;
}

int mpi_imrecv(struct rank *self, struct span buf, MPI_Message *message, MPI_Request *request)
{
    struct message *claimed = object_behind(*message, OBJECT_MESSAGE);
    handle_taken(self, claimed);
    *message = MPI_MESSAGE_NULL;
    if (!claimed)
        return mpi_irecv(self, buf, MPI_PROC_NULL, 0, comm_alone(self), request);
    struct envelope envelope = claimed->entry.envelope;
    struct request *receive = request_new(self, true, buf, envelope.source, envelope.tag, claimed->comm);
    comm_release(claimed->comm);
    claimed->object.kind = OBJECT_FREED;
    receive->message = claimed;
    message_start(receive, false);
    *request = (MPI_Request)receive;
    return MPI_SUCCESS;
}

int mpi_mrecv(struct rank *self, struct span buf, MPI_Message *message, MPI_Status *status)
{
    MPI_Request request = MPI_REQUEST_NULL;
    int error = mpi_imrecv(self, buf, message, &request);
    return error ? error : mpi_wait(self, &request, status);
}
