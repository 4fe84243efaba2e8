/* Matching among many pending receives or unexpected messages, each of which is wanted in the order that is worst for
 * a list. Usage: backlog receives|messages exact|source|tag|both COUNT ROUNDS, where the second names the wildcards. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int count, any_source, any_tag;

/* With a wildcard tag, order alone decides. */
static int wanted(int place)
{
    return any_tag ? place : count - 1 - place;
}

static void send_all(void)
{
    for (int tag = 0; tag < count; tag++)
        MPI_Send(&tag, 1, MPI_INT, 1, tag, MPI_COMM_WORLD);
}

static void post_all(int *values, MPI_Request *requests)
{
    for (int place = 0; place < count; place++)
        MPI_Irecv(&values[place], 1, MPI_INT, any_source ? MPI_ANY_SOURCE : 0, any_tag ? MPI_ANY_TAG : wanted(place),
                  MPI_COMM_WORLD, &requests[place]);
}

int main(int argc, char **argv)
{
    int rank = 0;
    int wrong = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    int early_rank = strcmp(argv[1], "receives") == 0;
    any_source = strcmp(argv[2], "source") == 0 || strcmp(argv[2], "both") == 0;
    any_tag = strcmp(argv[2], "tag") == 0 || strcmp(argv[2], "both") == 0;
    count = (int)strtol(argv[3], NULL, 10);
    int *values = calloc((size_t)count, sizeof *values);
    MPI_Request *requests = calloc((size_t)count, sizeof(MPI_Request));
    for (long rounds = strtol(argv[4], NULL, 10); rounds > 0; rounds--) {
        if (rank != early_rank)
            MPI_Barrier(MPI_COMM_WORLD);
        if (rank == 0)
            send_all();
        else
            post_all(values, requests);
        if (rank == early_rank)
            MPI_Barrier(MPI_COMM_WORLD);
        MPI_Waitall(rank == 1 ? count : 0, requests, MPI_STATUSES_IGNORE);
        for (int place = 0; rank == 1 && place < count; place++)
            wrong |= values[place] != wanted(place);
        MPI_Barrier(MPI_COMM_WORLD);
    }
    if (rank == 1)
        printf("%s time=%.9f\n", wrong ? "WRONG" : "ok", MPI_Wtime());
    free(values);
    free(requests);
    return MPI_Finalize();
}
