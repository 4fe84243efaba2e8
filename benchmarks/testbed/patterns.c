/* Single steps of communication, and collectives. */
#include "harness.h"

static void ring(int bytes)
{
    shift_by(1, bytes);
}

static void bisection(int bytes)
{
    shift_by(size / 2, bytes);
}

static void relay(int bytes)
{
    if (rank > 0)
        receive_from(rank - 1, bytes);
    if (rank + 1 < size)
        send_to(rank + 1, bytes);
}

/* The receivers arrive late: a message that leaves when sent is there already. */
static void late(int bytes)
{
    if (rank % 2 == 0) {
        send_to(rank + 1, bytes);
    } else {
        usleep(bytes / 10);
        receive_from(rank - 1, bytes);
    }
}

static void incast(int bytes)
{
    MPI_Request requests[size];
    if (rank != 0) {
        send_to(0, bytes);
        return;
    }
    for (int peer = 1; peer < size; peer++)
        MPI_Irecv(in + (size_t)peer * bytes, bytes, MPI_BYTE, peer, 0, WORLD, &requests[peer - 1]);
    MPI_Waitall(size - 1, requests, MPI_STATUSES_IGNORE);
}

static void bcast(int bytes)
{
    MPI_Bcast(in, bytes, MPI_BYTE, 0, WORLD);
}

static void scatter(int bytes)
{
    MPI_Scatter(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, 0, WORLD);
}

static void allreduce(int bytes)
{
    MPI_Allreduce(out, in, bytes / (int)sizeof(int), MPI_INT, MPI_SUM, WORLD);
}

static void allgather(int bytes)
{
    MPI_Allgather(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, WORLD);
}

static void alltoall(int bytes)
{
    MPI_Alltoall(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, WORLD);
}

int main(int argc, char **argv)
{
    static const struct pattern patterns[] = {PATTERN(ring),
                                              PATTERN(bisection),
                                              PATTERN(relay),
                                              PATTERN(late),
                                              PATTERN(incast),
                                              PATTERN(bcast),
                                              PATTERN(scatter),
                                              PATTERN(allreduce),
                                              PATTERN(allgather),
                                              PATTERN(alltoall),
                                              {0}};
    return time_patterns(argc, argv, patterns);
}
