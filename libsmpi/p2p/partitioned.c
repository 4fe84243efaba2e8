/* Partitioned transfers. The two sides are matched once, by a greeting that the sender's first call sends. It names a
 * context of their own, on which each of the sender's partitions is a message as soon as it is ready, with its number
 * as its tag. */
#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/pack.h"
#include "libsmpi/job/source.h"
#include "libsmpi/p2p/compound.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/p2p/poll.h"
#include "libsmpi/p2p/status.h"
#include "libsmpi/p2p/task.h"
#include "libsmpi/p2p/wait.h"

struct greeting {
    uint64_t context;
    size_t partition_bytes;
    int partitions;
};

/* What the program has said of one side. The datatype is retained. */
struct side {
    struct span partition; /* the first */
    int partitions;
    int peer, tag;
};

static struct span partitions_of(const struct side *side, int first, int count)
{
    return span_slice(side->partition, (ptrdiff_t)side->partition.count * first, side->partition.count * (size_t)count);
}

static int describe_side(struct side *side, const void *buf, int partitions, MPI_Count count, struct datatype *type)
{
    int error = datatype_span("buf", buf, partitions > 0 ? count : 0, object_handle(&type->object), &side->partition);
    side->partitions = partitions;
    if (!error)
        object_retain(&type->object);
    return error;
}

static struct request *start_greeting(struct rank *self, struct comm *comm, const struct side *side, bool receives,
                                      struct greeting *greeting)
{
    struct comm *aside = comm_on_context(comm, comm->context | CONTEXT_OF_GREETINGS);
    struct request *request = request_new(self, receives, datatype_own_span(greeting, sizeof *greeting, MPI_BYTE),
                                          side->peer, side->tag, aside);
    comm_release(aside);
    message_start(request, false);
    return request;
}

static int check_partition(const struct request *request, const struct side *side, int partition)
{
    if (partition >= 0 && partition < side->partitions)
        return MPI_SUCCESS;
    request_blame(request);
    return error_raise(MPI_ERR_ARG, "there is no partition %d; the request has %d", partition, side->partitions);
}

/* The sender */

struct sender {
    struct compound whole;
    struct side side;
    struct comm *channel;
    struct part *parts; /* one that is not ready yet is inactive */
};

static struct sender *sender_at(struct request *request)
{
    return CONTAINER_OF(request, struct sender, whole.request);
}

static int start_sending(struct request *request)
{
    struct sender *sender = sender_at(request);
    request_activate(request);
    sender->whole.pending = (size_t)sender->side.partitions;
    for (int i = 0; i < sender->side.partitions; i++)
        request_init(&sender->parts[i].transfer, request->owner, false, partitions_of(&sender->side, i, 1),
                     sender->side.peer, i, sender->channel);
    if (sender->whole.pending == 0)
        request->state = REQUEST_COMPLETE;
    return MPI_SUCCESS;
}

static int report_sent(struct request *request, MPI_Status *status)
{
    (void)request;
    status_fill(status, STATUS_EMPTY, 0);
    return MPI_SUCCESS;
}

static int destroy_sender(struct request *request)
{
    struct sender *sender = sender_at(request);
    datatype_release(datatype_of(sender->side.partition.layout));
    comm_release(sender->channel);
    comm_release(request->comm);
    free(sender->parts);
    object_free(&request->object, sizeof *sender);
    return MPI_SUCCESS;
}

static void explain_sender(const struct request *request, FILE *out)
{
    const struct sender *sender = CONTAINER_OF(request, struct sender, whole.request);
    int unready = 0;
    while (unready < sender->side.partitions && sender->parts[unready].transfer.state != REQUEST_INACTIVE)
        unready++;
    if (unready < sender->side.partitions)
        fprintf(out, "MPI_Pready on partition %d", unready);
    else
        fprintf(out, "rank %d of its communicator to receive, with tag %d, the partitions", sender->side.peer,
                sender->side.tag);
    fprintf(out, " of the send that it started at %s", source_of_call(request->site));
}

static const struct request_kind SENDER = {
    .start = start_sending, .report = report_sent, .free = destroy_sender, .explain = explain_sender};

int mpi_psend_init(struct rank *self, const void *buf, int partitions, MPI_Count count, struct datatype *datatype,
                   int dest, int tag, struct comm *comm, MPI_Request *request)
{
    struct side side = {.peer = dest, .tag = tag};
    int error = describe_side(&side, buf, partitions, count, datatype);
    if (error)
        return error;
    struct greeting greeting = {comm_new_context(self), span_bytes(side.partition), partitions};
    struct sender *sender = pool_alloc(sizeof *sender);
    *sender = (struct sender){.side = side,
                              .channel = comm_on_context(comm, greeting.context),
                              .parts = xcalloc((size_t)partitions, sizeof *sender->parts)};
    request_init_kind(&sender->whole.request, self, &SENDER, comm);
    object_retain(&comm->object);
    sender->whole.request.persistent = true;
    *request = (MPI_Request)&sender->whole.request;
    return request_drop(start_greeting(self, comm, &side, false, &greeting));
}

int mpi_pready(int partition, MPI_Request request)
{
    struct request *whole = request_if_active(request);
    if (!whole || whole->kind != &SENDER)
        return error_raise(MPI_ERR_REQUEST, "request is not an active one of MPI_Psend_init; call MPI_Start first");
    struct sender *sender = sender_at(whole);
    if (check_partition(whole, &sender->side, partition))
        return MPI_ERR_ARG;
    if (sender->parts[partition].transfer.state != REQUEST_INACTIVE) {
        request_blame(whole);
        return error_raise(MPI_ERR_ARG, "partition %d is ready already; mark each once after MPI_Start", partition);
    }
    compound_start_part(&sender->whole, &sender->parts[partition]);
    return MPI_SUCCESS;
}

int mpi_pready_range(int partition_low, int partition_high, MPI_Request request)
{
    int error = MPI_SUCCESS;
    for (int64_t partition = partition_low; partition <= partition_high && !error; partition++)
        error = mpi_pready((int)partition, request);
    return error;
}

int mpi_pready_list(int length, const int array_of_partitions[], MPI_Request request)
{
    int error = MPI_SUCCESS;
    for (int i = 0; i < length && !error; i++)
        error = mpi_pready(array_of_partitions[i], request);
    return error;
}

/* The receiver */

struct receiver {
    struct task task;
    struct side side;
    struct request *hearing;   /* of the greeting, until it has come */
    struct greeting *greeting; /* apart, since that receive may outlive the rest */
    struct comm *channel;
    struct request *receives; /* one for each of the sender's partitions */
    bool fills_in_place;      /* those are posted, and on the program's buffer */
    bool is_full;             /* all has arrived, though the task may still be paying for it */
};

static struct receiver *receiver_at(struct task *task)
{
    return CONTAINER_OF(task, struct receiver, task);
}

static void hear_greeting(struct receiver *receiver)
{
    wait_and_conclude(receiver->hearing, MPI_STATUS_IGNORE);
    request_free(receiver->hearing);
    receiver->hearing = NULL;
    receiver->channel = comm_on_context(receiver->task.request.comm, receiver->greeting->context);
    receiver->receives = xcalloc((size_t)receiver->greeting->partitions, sizeof *receiver->receives);
}

static int check_room(struct receiver *receiver)
{
    size_t sent = receiver->greeting->partition_bytes * (size_t)receiver->greeting->partitions;
    size_t room = span_bytes(partitions_of(&receiver->side, 0, receiver->side.partitions));
    receiver->task.request.message_bytes = sent < room ? sent : room;
    if (sent <= room)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_TRUNCATE,
                       "the sender's partitions have %zu bytes in all, and these have %zu; make them agree", sent,
                       room);
}

/* If the sender's partitions cut through the receiver's elements, or do not fit, they go through a copy. */
static int receive_all(struct rank *self, struct task *task)
{
    struct receiver *receiver = receiver_at(task);
    receiver->is_full = false;
    if (receiver->hearing)
        hear_greeting(receiver);
    struct greeting greeting = *receiver->greeting;
    struct span whole = partitions_of(&receiver->side, 0, receiver->side.partitions);
    bool in_place =
        !check_room(receiver) && whole.layout->size > 0 && greeting.partition_bytes % whole.layout->size == 0;
    receiver->fills_in_place = in_place;
    char *copy = in_place ? NULL : xcalloc((size_t)greeting.partitions, greeting.partition_bytes);
    struct span landing = in_place ? whole : datatype_own_span(copy, 0, MPI_BYTE);
    size_t each = greeting.partition_bytes / (in_place ? whole.layout->size : 1);
    for (int i = 0; i < greeting.partitions; i++) {
        request_init(&receiver->receives[i], self, true, span_slice(landing, (ptrdiff_t)each * i, each),
                     receiver->side.peer, i, receiver->channel);
        message_start(&receiver->receives[i], false);
    }
    for (int i = 0; i < greeting.partitions; i++)
        wait_watch(&receiver->receives[i]);
    wait_for_all(self);
    int error = MPI_SUCCESS;
    for (int i = 0; i < greeting.partitions; i++) {
        int found = request_conclude(&receiver->receives[i], MPI_STATUS_IGNORE);
        error = error ? error : found;
    }
    receiver->fills_in_place = false;
    if (copy)
        span_unpack(copy, whole, task->request.message_bytes);
    free(copy);
    receiver->is_full = true;
    return error ? error : check_room(receiver);
}

static void destroy_receiver(struct task *task)
{
    struct receiver *receiver = receiver_at(task);
    datatype_release(datatype_of(receiver->side.partition.layout));
    if (receiver->hearing) {
        receiver->hearing->owns_data = true;
        request_drop(receiver->hearing);
    } else {
        pool_free(receiver->greeting, sizeof *receiver->greeting);
        comm_release(receiver->channel);
    }
    free(receiver->receives);
    pool_free(receiver, sizeof *receiver);
}

int mpi_precv_init(struct rank *self, void *buf, int partitions, MPI_Count count, struct datatype *datatype, int source,
                   int tag, struct comm *comm, MPI_Request *request)
{
    struct side side = {.peer = source, .tag = tag};
    int error = describe_side(&side, buf, partitions, count, datatype);
    if (error)
        return error;
    struct receiver *receiver = pool_alloc(sizeof *receiver);
    *receiver = (struct receiver){.side = side, .greeting = pool_alloc(sizeof *receiver->greeting)};
    *receiver->greeting = (struct greeting){0};
    receiver->hearing = start_greeting(self, comm, &side, true, receiver->greeting);
    task_init(&receiver->task, self, comm, receive_all, destroy_receiver);
    receiver->task.envelope = source == MPI_PROC_NULL ? STATUS_OF_NO_RANK : (struct envelope){0, source, tag};
    task_serve(&receiver->task, (struct manner){MANNER_PERSISTENT, request});
    return MPI_SUCCESS;
}

struct inquiry {
    const struct receiver *receiver;
    int partition;
};

static bool has_arrived(void *context)
{
    const struct inquiry *inquiry = context;
    const struct receiver *receiver = inquiry->receiver;
    size_t each = receiver->greeting->partition_bytes;
    if (!receiver->fills_in_place || each == 0)
        return receiver->is_full;
    size_t start = span_bytes(partitions_of(&receiver->side, 0, inquiry->partition));
    size_t end = start + span_bytes(receiver->side.partition);
    for (size_t i = start / each; i * each < end && i < (size_t)receiver->greeting->partitions; i++)
        if (receiver->receives[i].state != REQUEST_COMPLETE)
            return false;
    return true;
}

int mpi_parrived(struct rank *self, MPI_Request request, int partition, int *flag)
{
    struct request *whole = request_if_active(request);
    *flag = true;
    if (!whole)
        return MPI_SUCCESS;
    struct task *task = task_of(whole);
    if (!task || task->work != receive_all)
        return error_raise(MPI_ERR_REQUEST, "request is not one of MPI_Precv_init");
    if (check_partition(whole, &receiver_at(task)->side, partition))
        return MPI_ERR_ARG;
    *flag = poll_once(self, POLL_TEST, has_arrived, &(struct inquiry){receiver_at(task), partition});
    return MPI_SUCCESS;
}
