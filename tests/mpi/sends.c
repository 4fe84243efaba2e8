/* The modes of send, the order of matching, and statuses. Ranks: 2 1 5 */
#include "check.h"

#include <stdlib.h>

/* In ints. The last is above the size at which a send waits for its receive. */
static const int LENGTHS[] = {0, 1, 300, 40000};
enum { LONGEST = 40000, MODES = 4 };

static int out[LONGEST], in[LONGEST + 1];
static int next, previous;

static void fill(int *buffer, int length, int salt)
{
    for (int i = 0; i < length; i++)
        buffer[i] = i * 31 + rank * 7 + salt;
}

static void check_received(const MPI_Status *status, int length, int tag)
{
    int count = -1;
    MPI_Get_count(status, MPI_INT, &count);
    CHECK(count == length && status->MPI_SOURCE == previous && status->MPI_TAG == tag);
    for (int i = 0; i < length; i++)
        CHECK(in[i] == i * 31 + previous * 7 + tag);
}

/* The barrier makes a ready send legal. */
static MPI_Request expect(int length, int tag)
{
    MPI_Request receive;
    fill(out, length, tag);
    in[length] = -1;
    MPI_Irecv(in, LONGEST + 1, MPI_INT, previous, tag, MPI_COMM_WORLD, &receive);
    MPI_Barrier(MPI_COMM_WORLD);
    return receive;
}

static void finish(MPI_Request receive, int length, int tag)
{
    MPI_Status status;
    MPI_Wait(&receive, &status);
    check_received(&status, length, tag);
    CHECK(in[length] == -1);
}

typedef int blocking_send(const void *, int, MPI_Datatype, int, int, MPI_Comm);
typedef int requesting_send(const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);

static void send_in_mode(int mode, int length)
{
    blocking_send *const blocking[MODES] = {MPI_Send, MPI_Bsend, MPI_Ssend, MPI_Rsend};
    requesting_send *const immediate[MODES] = {MPI_Isend, MPI_Ibsend, MPI_Issend, MPI_Irsend};
    requesting_send *const persistent[MODES] = {MPI_Send_init, MPI_Bsend_init, MPI_Ssend_init, MPI_Rsend_init};
    MPI_Request send;
    MPI_Request receive = expect(length, 1);
    blocking[mode](out, length, MPI_INT, next, 1, MPI_COMM_WORLD);
    finish(receive, length, 1);

    receive = expect(length, 2);
    immediate[mode](out, length, MPI_INT, next, 2, MPI_COMM_WORLD, &send);
    MPI_Wait(&send, MPI_STATUS_IGNORE);
    finish(receive, length, 2);

    persistent[mode](out, length, MPI_INT, next, 3, MPI_COMM_WORLD, &send);
    for (int round = 0; round < 2; round++) {
        receive = expect(length, 3);
        MPI_Start(&send);
        MPI_Wait(&send, MPI_STATUS_IGNORE);
        finish(receive, length, 3);
    }
    MPI_Request_free(&send);
}

static void send_in_all_modes(int length)
{
    int room = 3 * (LONGEST * (int)sizeof(int) + MPI_BSEND_OVERHEAD);
    void *buffer = malloc((size_t)room);
    MPI_Buffer_attach(buffer, room);
    for (int mode = 0; mode < MODES; mode++)
        send_in_mode(mode, length);
    void *detached = NULL;
    int detached_room = 0;
    MPI_Buffer_detach(&detached, &detached_room);
    CHECK(detached == buffer && detached_room == room);
    free(buffer);
}

static void exchange(int length)
{
    MPI_Status status;
    fill(out, length, 4);
    MPI_Sendrecv(out, length, MPI_INT, next, 4, in, LONGEST, MPI_INT, MPI_ANY_SOURCE, 4, MPI_COMM_WORLD, &status);
    check_received(&status, length, 4);
    fill(in, length, 5);
    MPI_Sendrecv_replace(in, length, MPI_INT, next, 5, previous, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
    check_received(&status, length, 5);
}

static void small_message_does_not_overtake(void)
{
    MPI_Request sends[2];
    MPI_Status statuses[2];
    fill(out, LONGEST, 6);
    MPI_Isend(out, LONGEST, MPI_INT, next, 6, MPI_COMM_WORLD, &sends[0]);
    MPI_Isend(out, 1, MPI_INT, next, 6, MPI_COMM_WORLD, &sends[1]);
    MPI_Recv(in, LONGEST, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &statuses[0]);
    check_received(&statuses[0], LONGEST, 6);
    MPI_Recv(in, LONGEST, MPI_INT, previous, 6, MPI_COMM_WORLD, &statuses[0]);
    check_received(&statuses[0], 1, 6);
    MPI_Waitall(2, sends, statuses);
}

static void oldest_receive_wins(void)
{
    int sources[] = {previous, MPI_ANY_SOURCE, previous, MPI_ANY_SOURCE};
    int tags[] = {MPI_ANY_TAG, MPI_ANY_TAG, 7, 7};
    MPI_Request receives[4];
    MPI_Status statuses[4];
    for (int i = 0; i < 4; i++)
        MPI_Irecv(&in[i], 1, MPI_INT, sources[i], tags[i], MPI_COMM_WORLD, &receives[i]);
    for (int i = 0; i < 4; i++)
        MPI_Send(&i, 1, MPI_INT, next, 7, MPI_COMM_WORLD);
    MPI_Waitall(4, receives, statuses);
    for (int i = 0; i < 4; i++)
        CHECK(in[i] == i && statuses[i].MPI_SOURCE == previous && statuses[i].MPI_TAG == 7);
}

static void no_rank_sends_nothing(void)
{
    MPI_Status status;
    int count = -1;
    in[0] = 9;
    MPI_Ssend(out, 1, MPI_INT, MPI_PROC_NULL, 0, MPI_COMM_WORLD);
    MPI_Recv(in, 1, MPI_INT, MPI_PROC_NULL, 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_INT, &count);
    CHECK(in[0] == 9 && count == 0 && status.MPI_SOURCE == MPI_PROC_NULL && status.MPI_TAG == MPI_ANY_TAG);
}

int main(void)
{
    begin();
    next = (rank + 1) % size;
    previous = (rank + size - 1) % size;
    for (size_t i = 0; i < COUNT_OF(LENGTHS); i++) {
        send_in_all_modes(LENGTHS[i]);
        exchange(LENGTHS[i]);
    }
    small_message_does_not_overtake();
    oldest_receive_wins();
    no_rank_sends_nothing();
    return end();
}
