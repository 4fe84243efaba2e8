/* Probes, matching probes, and counting what a status describes. Ranks: 2 1 5 */
#include "check.h"

enum { LARGE = 50000 };

static int out[LARGE], in[LARGE];
static int next, previous;

static void check_status(const MPI_Status *status, int source, int tag, int length)
{
    int count = -1;
    MPI_Get_count(status, MPI_INT, &count);
    CHECK(status->MPI_SOURCE == source && status->MPI_TAG == tag && count == length);
}

/* A matching probe hides the first message, so the receive that follows gets the second. */
static void probe_two_messages(int length)
{
    MPI_Request requests[3];
    MPI_Status statuses[3];
    MPI_Message first;
    MPI_Message second;
    MPI_Isend(out, length, MPI_INT, next, 1, MPI_COMM_WORLD, &requests[0]);
    MPI_Isend(out + 1, length - 1, MPI_INT, next, 2, MPI_COMM_WORLD, &requests[1]);
    MPI_Probe(previous, 2, MPI_COMM_WORLD, statuses);
    check_status(statuses, previous, 2, length - 1);
    int flag = 0;
    while (!flag)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &flag, statuses);
    check_status(statuses, previous, 1, length);
    MPI_Mprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &first, statuses);
    check_status(statuses, previous, 1, length);
    for (flag = 0; !flag;)
        MPI_Improbe(previous, MPI_ANY_TAG, MPI_COMM_WORLD, &flag, &second, statuses);
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &flag, statuses);
    CHECK(!flag);
    MPI_Mrecv(in, LARGE, MPI_INT, &second, statuses);
    check_status(statuses, previous, 2, length - 1);
    CHECK(second == MPI_MESSAGE_NULL && in[0] == previous + 1);
    MPI_Imrecv(in, LARGE, MPI_INT, &first, &requests[2]);
    MPI_Waitall(3, requests, statuses);
    check_status(&statuses[2], previous, 1, length);
    CHECK(first == MPI_MESSAGE_NULL && in[length - 1] == previous + length - 1);
    MPI_Barrier(MPI_COMM_WORLD);
}

static void probe_no_rank(void)
{
    MPI_Status status;
    MPI_Message message;
    MPI_Mprobe(MPI_PROC_NULL, 3, MPI_COMM_WORLD, &message, &status);
    CHECK(message == MPI_MESSAGE_NO_PROC);
    check_status(&status, MPI_PROC_NULL, MPI_ANY_TAG, 0);
    MPI_Mrecv(in, 1, MPI_INT, &message, &status);
    CHECK(message == MPI_MESSAGE_NULL);
    check_status(&status, MPI_PROC_NULL, MPI_ANY_TAG, 0);
}

/* Seven ints are one vector of six and a part of the next. */
static void count_partial_element(void)
{
    MPI_Datatype six;
    MPI_Status status;
    MPI_Count elements = 0;
    int count = 0;
    MPI_Type_vector(3, 2, 4, MPI_INT, &six);
    MPI_Type_commit(&six);
    MPI_Sendrecv(out, 7, MPI_INT, next, 0, in, 2, six, previous, 0, MPI_COMM_WORLD, &status);
    CHECK(in[4] == previous + 2 && in[10] == previous + 6);
    MPI_Get_count(&status, six, &count);
    CHECK(count == MPI_UNDEFINED);
    MPI_Get_elements(&status, six, &count);
    MPI_Get_elements_x(&status, six, &elements);
    CHECK(count == 7 && elements == 7);
    MPI_Status_set_elements(&status, MPI_INT, 12);
    MPI_Status_set_cancelled(&status, 1);
    MPI_Get_count(&status, six, &count);
    CHECK(count == 2);
    MPI_Test_cancelled(&status, &count);
    CHECK(count);
    MPI_Type_free(&six);
}

int main(void)
{
    begin();
    next = (rank + 1) % size;
    previous = (rank + size - 1) % size;
    for (int i = 0; i < LARGE; i++)
        out[i] = rank + i;
    probe_two_messages(2);
    probe_two_messages(LARGE);
    probe_no_rank();
    count_partial_element();
    return end();
}
