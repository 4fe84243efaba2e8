/* Rank i follows the script in argument i, or in the last one. A step is NAME[:PEER:BYTES] or NAME:SECONDS.
 * Each `time` step prints the rank and its date. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ROOM = 10000000, REQUEST_LIMIT = 16 };

static char out[ROOM], in[ROOM];
static MPI_Request requests[REQUEST_LIMIT];
static int rank, request_count;

static void compute(long turns)
{
    for (volatile long turn = 0; turn < turns; turn++)
        continue;
}

static void sleep_for(double seconds)
{
    time_t whole = (time_t)seconds;
    struct timespec span = {whole, (long)((seconds - (double)whole) * 1e9 + 0.5)};
    nanosleep(&span, NULL);
}

static void poll_until_done(const char *name, int peer)
{
    int polls = 0;
    for (int done = 0; !done; polls++) {
        if (strcmp(name, "iprobe") == 0)
            MPI_Iprobe(peer, 0, MPI_COMM_WORLD, &done, MPI_STATUS_IGNORE);
        else
            MPI_Test(&requests[0], &done, MPI_STATUS_IGNORE);
    }
    printf("%d polls %d\n", rank, polls);
}

static void poll_in_vain(int turns, double seconds)
{
    int found = 0;
    double start = seconds > 0 ? MPI_Wtime() : 0;
    for (int turn = 0; seconds > 0 ? MPI_Wtime() < start + seconds : turn < turns; turn++)
        MPI_Iprobe(MPI_ANY_SOURCE, 1, MPI_COMM_WORLD, &found, MPI_STATUS_IGNORE);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the type */
static void keep_second(void *first, void *second, int *count, MPI_Datatype *type)
{
    (void)first, (void)second, (void)count, (void)type;
}

static void allreduce_pairs(int commutes, int bytes)
{
    MPI_Datatype pair;
    MPI_Op op;
    MPI_Type_contiguous(2, MPI_BYTE, &pair);
    MPI_Type_commit(&pair);
    MPI_Op_create(keep_second, commutes, &op);
    MPI_Allreduce(out, in, bytes / 2, pair, op, MPI_COMM_WORLD);
    MPI_Op_free(&op);
    MPI_Type_free(&pair);
}

#define STEP(step_name, action)                                                                                        \
    if (strcmp(name, step_name) == 0) {                                                                                \
        action;                                                                                                        \
        return;                                                                                                        \
    }

static void take_step(const char *name, double value, int bytes)
{
    int peer = (int)value;
    MPI_Comm world = MPI_COMM_WORLD;
    STEP("send", MPI_Send(out, bytes, MPI_BYTE, peer, 0, world))
    STEP("ssend", MPI_Ssend(out, bytes, MPI_BYTE, peer, 0, world))
    STEP("isend", MPI_Isend(out, bytes, MPI_BYTE, peer, 0, world, &requests[request_count++]))
    STEP("recv", MPI_Recv(in, bytes, MPI_BYTE, peer, 0, world, MPI_STATUS_IGNORE))
    STEP("irecv", MPI_Irecv(in, bytes, MPI_BYTE, peer, 0, world, &requests[request_count++]))
    STEP("exchange",
         MPI_Sendrecv(out, bytes, MPI_BYTE, peer, 0, in, bytes, MPI_BYTE, peer, 0, world, MPI_STATUS_IGNORE))
    STEP("wait", MPI_Waitall(request_count, requests, MPI_STATUSES_IGNORE))
    STEP("probe", MPI_Probe(peer, 0, world, MPI_STATUS_IGNORE))
    STEP("iprobe", poll_until_done(name, peer))
    STEP("test", poll_until_done(name, peer))
    STEP("poll-turns", poll_in_vain(peer, 0))
    STEP("poll-seconds", poll_in_vain(0, value))
    STEP("barrier", MPI_Barrier(world))
    STEP("bcast", MPI_Bcast(in, bytes, MPI_BYTE, peer, world))
    STEP("ibcast", MPI_Ibcast(in, bytes, MPI_BYTE, peer, world, &requests[request_count++]))
    STEP("reduce", MPI_Reduce(out, in, bytes, MPI_BYTE, MPI_BOR, peer, world))
    STEP("allreduce", MPI_Allreduce(out, in, bytes, MPI_BYTE, MPI_BOR, world))
    STEP("allreduce-pairs", allreduce_pairs(peer, bytes))
    STEP("alltoall", MPI_Alltoall(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, world))
    STEP("allgather", MPI_Allgather(out, bytes, MPI_BYTE, in, bytes, MPI_BYTE, world))
    STEP("sleep", sleep_for(value))
    STEP("compute", compute((long)value))
    STEP("flush", fflush(stdout))
    STEP("time", printf("%d time %.9f\n", rank, MPI_Wtime()))
    MPI_Abort(world, 2);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    char *script = argv[rank + 1 < argc ? rank + 1 : argc - 1];
    /* Under SimGrid, ranks share the state of strtok, and an argument cannot hold a space. */
    char *rest;
    for (char *step = strtok_r(script, " ,", &rest); step; step = strtok_r(NULL, " ,", &rest)) {
        const char *name = strsep(&step, ":");
        double value = step ? strtod(strsep(&step, ":"), NULL) : 0;
        take_step(name, value, step ? (int)strtol(step, NULL, 10) : 0);
    }
    return MPI_Finalize();
}
