/* Shares a fixed amount of work among all ranks and threads, in the way that its argument names, and prints the time.
 * "uneven" gives it all to the last thread, and "serial" does it under one lock. */
#include <mpi.h>
#include <stdio.h>
#include <string.h>

enum { CHUNKS = 64, ROUNDS = 20, TURNS = 1500000 };

static void work(void)
{
    for (volatile int turn = 0; turn < TURNS; turn++)
        continue;
}

static void share(const char *way, int chunks)
{
    if (strcmp(way, "dynamic") == 0) {
#pragma omp parallel for schedule(dynamic)
        for (int i = 0; i < chunks; i++)
            work();
    } else if (strcmp(way, "tasks") == 0) {
#pragma omp parallel
#pragma omp single
        for (int i = 0; i < chunks; i++) {
#pragma omp task
            work();
        }
    } else if (strcmp(way, "serial") == 0) {
#pragma omp parallel for
        for (int i = 0; i < chunks; i++) {
#pragma omp critical
            work();
        }
    } else {
        int uneven = strcmp(way, "uneven") == 0;
#pragma omp parallel for schedule(static)
        for (int i = 0; i < chunks; i++)
            for (int times = uneven ? (i == chunks - 1) * chunks : 1; times > 0; times--)
                work();
    }
}

int main(int argc, char **argv)
{
    int rank = 0;
    int size = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    for (int round = 0; round < ROUNDS; round++)
        share(argv[1], CHUNKS / size);
    if (rank == 0)
        printf("%.6f\n", MPI_Wtime());
    return MPI_Finalize();
}
