/* Calls every collective in several forms, with blocks of each size in the arguments, and names each call in the file
 * calls.RANK. Built with SPY, it also lists there the real library's messages, as smpi/coll-trace does. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static int rank, size;
static char *line;
static size_t line_length;
static FILE *steps; /* NULL between calls */

#if defined(SPY) && defined(OPEN_MPI)
#include "collective_spy_openmpi.h"
#elif defined(SPY)
#include "collective_spy_mpich.h"
#else
static void start_spying(void)
{
}
#endif

#define CALL(call)                                                                                                     \
    do {                                                                                                               \
        steps = open_memstream(&line, &line_length);                                                                   \
        fprintf(steps, "rank %d: %s with n = %d, root = %d:", rank, #call, n, root);                                   \
        call;                                                                                                          \
        fputs("\n", steps);                                                                                            \
        fclose(steps);                                                                                                 \
        steps = NULL;                                                                                                  \
        fputs(line, log);                                                                                              \
        free(line);                                                                                                    \
    } while (0)

#define BYTE MPI_UNSIGNED_CHAR
#define WORLD MPI_COMM_WORLD

static char *out, *in;
static int *counts, *mutual, *places;
static MPI_Datatype *types;
static MPI_Op ordered;

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the type */
static void keep_second(void *first, void *second, int *count, MPI_Datatype *type)
{
    (void)first, (void)second, (void)count, (void)type;
}

static void call_rooted(FILE *log, int n, int root)
{
    CALL(MPI_Bcast(in, n, BYTE, root, WORLD));
    CALL(MPI_Gather(out, n, BYTE, in, n, BYTE, root, WORLD));
    CALL(MPI_Gatherv(out, counts[rank], BYTE, in, counts, places, BYTE, root, WORLD));
    CALL(MPI_Scatter(out, n, BYTE, in, n, BYTE, root, WORLD));
    CALL(MPI_Scatterv(out, counts, places, BYTE, in, counts[rank], BYTE, root, WORLD));
    CALL(MPI_Reduce(out, in, n, BYTE, MPI_BOR, root, WORLD));
    CALL(MPI_Reduce(out, in, n, BYTE, ordered, root, WORLD));
}

static void call_exchanges(FILE *log, int n, int root)
{
    CALL(MPI_Barrier(WORLD));
    CALL(MPI_Allgather(out, n, BYTE, in, n, BYTE, WORLD));
    CALL(MPI_Allgather(MPI_IN_PLACE, 0, BYTE, in, n, BYTE, WORLD));
    CALL(MPI_Allgatherv(out, counts[rank], BYTE, in, counts, places, BYTE, WORLD));
    CALL(MPI_Alltoall(out, n, BYTE, in, n, BYTE, WORLD));
    CALL(MPI_Alltoall(MPI_IN_PLACE, 0, BYTE, in, n, BYTE, WORLD));
    CALL(MPI_Alltoallv(out, mutual, places, BYTE, in, mutual, places, BYTE, WORLD));
    CALL(MPI_Alltoallv(MPI_IN_PLACE, mutual, places, BYTE, in, mutual, places, BYTE, WORLD));
    CALL(MPI_Alltoallw(out, mutual, places, types, in, mutual, places, types, WORLD));
}

static void call_reductions(FILE *log, int n, int root)
{
    CALL(MPI_Allreduce(out, in, n, BYTE, MPI_BOR, WORLD));
    CALL(MPI_Allreduce(out, in, n, BYTE, ordered, WORLD));
    CALL(MPI_Reduce_scatter(out, in, counts, BYTE, MPI_BOR, WORLD));
    CALL(MPI_Reduce_scatter(out, in, counts, BYTE, ordered, WORLD));
    CALL(MPI_Reduce_scatter_block(out, in, n, BYTE, MPI_BOR, WORLD));
    CALL(MPI_Reduce_scatter_block(out, in, n, BYTE, ordered, WORLD));
    CALL(MPI_Scan(out, in, n, BYTE, MPI_BOR, WORLD));
    CALL(MPI_Exscan(out, in, n, BYTE, MPI_BOR, WORLD));
}

static void call_all(FILE *log, int n, int root)
{
    out = calloc((size_t)size, (size_t)n + 1);
    in = calloc((size_t)size, (size_t)n + 1);
    for (int peer = 0; peer < size; peer++) {
        counts[peer] = n * ((peer + 2) % 3) / 2;
        mutual[peer] = n * ((peer + rank + 1) % 3) / 2;
        places[peer] = n * peer;
        types[peer] = BYTE;
    }
    call_rooted(log, n, root);
    call_exchanges(log, n, root);
    call_reductions(log, n, root);
    free(out);
    free(in);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &size);
    MPI_Op_create(keep_second, 0, &ordered);
    counts = calloc((size_t)size, sizeof *counts);
    mutual = calloc((size_t)size, sizeof *mutual);
    places = calloc((size_t)size, sizeof *places);
    types = calloc((size_t)size, sizeof(MPI_Datatype));
    char name[32];
    snprintf(name, sizeof name, "calls.%d", rank);
    FILE *log = fopen(name, "w");
    if (!log)
        return MPI_Abort(WORLD, 1);
    start_spying();
    for (int i = 1; i < argc; i++)
        call_all(log, (int)strtol(argv[i], NULL, 10), i % size);
    fclose(log);
    return MPI_Finalize();
}
