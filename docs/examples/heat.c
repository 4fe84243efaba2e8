/* Heat spreads along a rod that is cut among the ranks. Usage: heat [CELLS [STEPS]] */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank = 0;
    int size = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    long cells = ((argc > 1 ? strtol(argv[1], NULL, 10) : 1 << 20) + size - 1) / size;
    long steps = argc > 2 ? strtol(argv[2], NULL, 10) : 200;
    int left = (rank + size - 1) % size;
    int right = (rank + 1) % size;

    /* Cells 0 and cells + 1 are copies of the neighbours' edges. The rod is a ring, so it keeps its heat. */
    double *rod = calloc((size_t)cells + 2, sizeof *rod);
    if (!rod)
        return MPI_Abort(MPI_COMM_WORLD, 1);
    rod[1] = rank == 0 ? 1000 : 0;
    double start = MPI_Wtime();
    for (long step = 0; step < steps; step++) {
        MPI_Sendrecv(&rod[1], 1, MPI_DOUBLE, left, 0, &rod[cells + 1], 1, MPI_DOUBLE, right, 0, MPI_COMM_WORLD,
                     MPI_STATUS_IGNORE);
        MPI_Sendrecv(&rod[cells], 1, MPI_DOUBLE, right, 1, &rod[0], 1, MPI_DOUBLE, left, 1, MPI_COMM_WORLD,
                     MPI_STATUS_IGNORE);
        double before = rod[0];
        for (long i = 1; i <= cells; i++) {
            double old = rod[i];
            rod[i] += 0.25 * (before - 2 * old + rod[i + 1]);
            before = old;
        }
    }

    double heat = 0;
    for (long i = 1; i <= cells; i++)
        heat += rod[i];
    MPI_Allreduce(MPI_IN_PLACE, &heat, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%d ranks kept %.3f units of heat for %ld steps, in %.6f s\n", size, heat, steps, MPI_Wtime() - start);
    free(rod);
    return MPI_Finalize();
}
