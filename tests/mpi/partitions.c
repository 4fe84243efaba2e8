/* Partitioned transfers, round a ring. Ranks: 2 1 3 */
#include "check.h"

#include <stdlib.h>

/* Each side cuts the same ints into its own partitions, of elements of `width` ints. */
static const struct shape {
    int ints, sent_partitions, sent_width, received_partitions, received_width;
} SHAPES[] = {
    {24, 4, 1, 4, 1},  {24, 8, 1, 2, 1}, {24, 1, 1, 6, 2},     {24, 3, 4, 4, 3},
    {24, 12, 1, 2, 6}, {0, 2, 1, 3, 1},  {120000, 3, 1, 4, 5}, {600, 600, 1, 300, 1},
};

static int next, previous;

static MPI_Request prepare(int sends, int *buffer, int ints, int partitions, int width, MPI_Comm comm)
{
    MPI_Request request;
    MPI_Datatype type;
    MPI_Type_contiguous(width, MPI_INT, &type);
    MPI_Type_commit(&type);
    if (sends)
        MPI_Psend_init(buffer, partitions, ints / partitions / width, type, next, 5, comm, MPI_INFO_NULL, &request);
    else
        MPI_Precv_init(buffer, partitions, ints / partitions / width, type, previous, 5, comm, MPI_INFO_NULL, &request);
    MPI_Type_free(&type);
    return request;
}

static int has_arrived(MPI_Request request, int partition)
{
    int flag = 0;
    CHECK(MPI_Parrived(request, partition, &flag) == MPI_SUCCESS);
    return flag;
}

/* A partition is filled only just before it is marked, and each round marks in its own way. */
static void send_partitions(const struct shape *shape, int *out, MPI_Request request, int round)
{
    int each = shape->ints / shape->sent_partitions;
    for (int partition = shape->sent_partitions - 1; partition >= 0; partition--) {
        for (int i = partition * each; i < (partition + 1) * each; i++)
            out[i] = i * 100 + rank * 10 + round;
        if (round == 0)
            MPI_Pready(partition, request);
        else if (round == 1)
            MPI_Pready_list(1, &partition, request);
    }
    if (round == 2)
        MPI_Pready_range(0, shape->sent_partitions - 1, request);
}

static void check_shape(const struct shape *shape)
{
    int *out = calloc((size_t)shape->ints + 1, sizeof *out);
    int *in = calloc((size_t)shape->ints + 1, sizeof *in);
    MPI_Comm comm;
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    MPI_Request requests[] = {prepare(0, in, shape->ints, shape->received_partitions, shape->received_width, comm),
                              prepare(1, out, shape->ints, shape->sent_partitions, shape->sent_width, comm)};
    MPI_Comm_free(&comm);
    for (int round = 0; round < 3; round++) {
        MPI_Startall(2, requests);
        send_partitions(shape, out, requests[1], round);
        for (int i = 0; i < shape->ints; i++) {
            int each = shape->ints / shape->received_partitions;
            while (i % each == 0 && !has_arrived(requests[0], i / each))
                continue;
            CHECK(in[i] == i * 100 + previous * 10 + round);
        }
        MPI_Status statuses[2];
        int count = -1;
        CHECK(MPI_Waitall(2, requests, statuses) == MPI_SUCCESS);
        CHECK(!UNDER_SMPI || has_arrived(requests[0], 0));
        MPI_Get_count(&statuses[0], MPI_INT, &count);
        CHECK(count == shape->ints && statuses[0].MPI_SOURCE == previous && statuses[0].MPI_TAG == 5);
    }
    CHECK(in[shape->ints] == 0);
    for (int i = 0; i < 2; i++)
        MPI_Request_free(&requests[i]);
    free(out);
    free(in);
}

/* They match in the order in which they were made, not started, and never match a plain transfer. */
static void check_matching(void)
{
    int out[3] = {1, 2, 3};
    int in[3] = {0};
    MPI_Request requests[5];
    MPI_Irecv(&in[2], 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &requests[4]);
    for (int i = 0; i < 4; i++)
        requests[i] = prepare(i / 2, i / 2 ? &out[i % 2] : &in[i % 2], 1, 1, 1, MPI_COMM_WORLD);
    MPI_Startall(2, requests);
    for (int i = 3; i >= 2; i--) {
        MPI_Start(&requests[i]);
        MPI_Pready(0, requests[i]);
    }
    MPI_Send(&out[2], 1, MPI_INT, next, 5, MPI_COMM_WORLD);
    MPI_Waitall(5, requests, (MPI_Status[5]){{0}});
    CHECK(in[0] == 1 && in[1] == 2 && in[2] == 3);
    for (int i = 0; i < 4; i++)
        MPI_Request_free(&requests[i]);
}

/* Neither side completes while a partition is held back. Under smpi the others do not wait for it. */
static void check_held_partition(void)
{
    int out[2] = {1, 2};
    int in[2] = {0};
    MPI_Request requests[] = {prepare(0, in, 2, 2, 1, MPI_COMM_WORLD), prepare(1, out, 2, 2, 1, MPI_COMM_WORLD)};
    MPI_Startall(2, requests);
    MPI_Pready(1, requests[1]);
    while (UNDER_SMPI && !has_arrived(requests[0], 1))
        continue;
    int done = 0;
    MPI_Testany(2, requests, &(int){0}, &done, MPI_STATUS_IGNORE);
    CHECK(!done && !has_arrived(requests[0], 0) && (!UNDER_SMPI || in[1] == 2));
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Pready(0, requests[1]);
    while (UNDER_SMPI && !done) {
        CHECK(has_arrived(requests[0], 1));
        MPI_Test(&requests[0], &done, MPI_STATUS_IGNORE);
    }
    for (int i = 0; i < 2; i++) {
        MPI_Wait(&requests[i], MPI_STATUS_IGNORE);
        MPI_Request_free(&requests[i]);
    }
    CHECK(in[0] == 1 && in[1] == 2);
}

int main(void)
{
    begin();
    next = (rank + 1) % size;
    previous = (rank + size - 1) % size;
    check_matching();
    check_held_partition();
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++)
        check_shape(&SHAPES[i]);
    return end();
}
