/* Completing, restarting and cancelling requests. Ranks: 2 1 5 */
#include "check.h"

enum { COUNT = 3, LARGE = 200000 };

static int next, previous;
static int values[COUNT];
static MPI_Request requests[COUNT];
static MPI_Status statuses[COUNT];

static void send_tag(int tag)
{
    int value = 10 * rank + tag;
    MPI_Send(&value, 1, MPI_INT, next, tag, MPI_COMM_WORLD);
}

static void check_tag(int tag, const MPI_Status *status)
{
    CHECK(values[tag] == 10 * previous + tag && status->MPI_TAG == tag && status->MPI_SOURCE == previous);
    values[tag] = -1;
}

static void check_empty(const MPI_Status *status)
{
    int count = -1;
    MPI_Get_count(status, MPI_INT, &count);
    CHECK(count == 0 && status->MPI_SOURCE == MPI_ANY_SOURCE && status->MPI_TAG == MPI_ANY_TAG);
}

static void nothing_is_active(void)
{
    int index = 0;
    int flag = 0;
    int indices[COUNT];
    MPI_Waitany(COUNT, requests, &index, statuses);
    CHECK(index == MPI_UNDEFINED);
    check_empty(statuses);
    MPI_Testany(COUNT, requests, &index, &flag, statuses);
    CHECK(flag && index == MPI_UNDEFINED);
    MPI_Waitsome(COUNT, requests, &index, indices, statuses);
    CHECK(index == MPI_UNDEFINED);
    MPI_Testsome(COUNT, requests, &index, indices, statuses);
    CHECK(index == MPI_UNDEFINED);
    MPI_Test(&requests[0], &flag, &statuses[1]);
    CHECK(flag);
    check_empty(&statuses[1]);
}

static void nothing_is_complete(void)
{
    int index = 0;
    int flag = 1;
    int indices[COUNT];
    MPI_Testany(COUNT, requests, &index, &flag, statuses);
    CHECK(!flag && index == MPI_UNDEFINED);
    MPI_Testsome(COUNT, requests, &index, indices, statuses);
    CHECK(index == 0);
    MPI_Testall(COUNT, requests, &flag, statuses);
    CHECK(!flag);
    MPI_Request_get_status(requests[0], &flag, statuses);
    CHECK(!flag);
    MPI_Barrier(MPI_COMM_WORLD);
}

enum way { WAIT_ANY, TEST_ANY, WAIT_SOME, TEST_SOME, WAYS };

static int complete_one(enum way way)
{
    int index = -1;
    for (int done = 0; !done;) {
        if (way == WAIT_ANY)
            done = MPI_Waitany(COUNT, requests, &index, statuses) == MPI_SUCCESS;
        else if (way == TEST_ANY)
            MPI_Testany(COUNT, requests, &index, &done, statuses);
        else
            (way == WAIT_SOME ? MPI_Waitsome : MPI_Testsome)(COUNT, requests, &done, &index, statuses);
    }
    return index;
}

static void complete_in_reverse(enum way way)
{
    MPI_Startall(COUNT, requests);
    nothing_is_complete();
    for (int tag = COUNT - 1; tag >= 0; tag--) {
        send_tag(tag);
        CHECK(complete_one(way) == tag);
        check_tag(tag, statuses);
        MPI_Barrier(MPI_COMM_WORLD);
    }
    nothing_is_active();
}

static void complete_together(void)
{
    MPI_Startall(COUNT, requests);
    for (int tag = 0; tag < COUNT; tag++)
        send_tag(tag);
    for (int flag = 0; !flag;)
        MPI_Request_get_status(requests[1], &flag, statuses);
    CHECK(statuses[0].MPI_TAG == 1);
    for (int flag = 0; !flag;)
        MPI_Testall(COUNT, requests, &flag, statuses);
    for (int tag = 0; tag < COUNT; tag++)
        check_tag(tag, &statuses[tag]);
}

static int cancel(MPI_Request *request)
{
    int cancelled = -1;
    MPI_Cancel(request);
    MPI_Wait(request, statuses);
    MPI_Test_cancelled(statuses, &cancelled);
    return cancelled;
}

static void cancel_and_restart_receive(void)
{
    MPI_Start(&requests[2]);
    CHECK(cancel(&requests[2]));
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Start(&requests[2]);
    send_tag(2);
    for (int flag = 0; !flag;)
        MPI_Request_get_status(requests[2], &flag, statuses);
    CHECK(!cancel(&requests[2]));
    check_tag(2, statuses);
}

/* Only the second of three messages with one envelope goes. MPICH never cancels a send. */
static void cancel_send(int (*start)(const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *), int bytes)
{
    static char out[COUNT][LARGE];
    static char in[LARGE];
    MPI_Request sends[COUNT];
    for (int i = 0; i < COUNT; i++) {
        out[i][0] = (char)i;
        start(out[i], bytes, MPI_CHAR, next, 9, MPI_COMM_WORLD, &sends[i]);
    }
    CHECK(cancel(&sends[1]));
    MPI_Barrier(MPI_COMM_WORLD);
    for (int i = 0; i < COUNT; i += 2) {
        MPI_Recv(in, bytes, MPI_CHAR, previous, 9, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        CHECK(in[0] == i);
    }
    MPI_Barrier(MPI_COMM_WORLD);
    CHECK(!cancel(&sends[0]));
    MPI_Wait(&sends[2], MPI_STATUS_IGNORE);
}

static void cancel_sends(void)
{
    static char buffer[COUNT * (LARGE + MPI_BSEND_OVERHEAD)];
    for (int bytes = 1; bytes <= LARGE; bytes += LARGE - 1) {
        void *address = NULL;
        int room = 0;
        cancel_send(MPI_Isend, bytes);
        cancel_send(MPI_Issend, bytes);
        MPI_Buffer_attach(buffer, sizeof buffer);
        cancel_send(MPI_Ibsend, bytes);
        MPI_Buffer_detach(&address, &room);
    }
}

static void request_outlives_its_arguments(void)
{
    MPI_Comm comm;
    MPI_Datatype ends;
    int out[] = {rank, -1, rank + 1};
    int in[] = {0, 77, 0};
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    MPI_Type_vector(2, 1, 2, MPI_INT, &ends);
    MPI_Type_commit(&ends);
    MPI_Recv_init(in, 1, ends, previous, 0, comm, &requests[0]);
    MPI_Ssend_init(out, 1, ends, next, 0, comm, &requests[1]);
    MPI_Type_free(&ends);
    MPI_Comm_free(&comm);
    MPI_Startall(2, requests);
    MPI_Request_free(&requests[1]);
    MPI_Wait(&requests[0], MPI_STATUS_IGNORE);
    MPI_Request_free(&requests[0]);
    CHECK(in[0] == previous && in[1] == 77 && in[2] == previous + 1);
    MPI_Barrier(MPI_COMM_WORLD);
}

int main(void)
{
    begin();
    next = (rank + 1) % size;
    previous = (rank + size - 1) % size;
    for (int tag = 0; tag < COUNT; tag++)
        MPI_Recv_init(&values[tag], 1, MPI_INT, previous, tag, MPI_COMM_WORLD, &requests[tag]);
    nothing_is_active();
    for (enum way way = 0; way < WAYS; way++)
        complete_in_reverse(way);
    complete_together();
    cancel_and_restart_receive();
    for (int tag = 0; tag < COUNT; tag++)
        MPI_Request_free(&requests[tag]);
    nothing_is_active();
    if (UNDER_SMPI)
        cancel_sends();
    request_outlives_its_arguments();
    return end();
}
