/* Diffusion in a column of slabs, one for each rank. Usage: diffusion [MIB_OF_A_RANK [STEPS]]
 * The work of a rank does not depend on their number, nor on the values: it suits sampling and folding. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 128, PLANE = SIDE * SIDE };

void fill(double *grid, long planes, double value)
{
    for (long i = 0; i < planes * PLANE; i++)
        grid[i] = value + (double)(i % SIDE);
}

/* The first and the last plane are copies of the neighbours'. Returns the sum of the squared changes. */
double relax(const double *grid, double *next, long planes)
{
    double change = 0;
    for (long i = PLANE; i < (planes - 1) * PLANE; i++) {
        next[i] = (grid[i - 1] + grid[i + 1] + grid[i - SIDE] + grid[i + SIDE] + grid[i - PLANE] + grid[i + PLANE]) / 6;
        change += (next[i] - grid[i]) * (next[i] - grid[i]);
    }
    return change;
}

void exchange(double *grid, long planes, int rank, int size)
{
    int below = (rank + size - 1) % size;
    int above = (rank + 1) % size;
    MPI_Sendrecv(grid + PLANE, PLANE, MPI_DOUBLE, below, 0, grid + (planes - 1) * PLANE, PLANE, MPI_DOUBLE, above, 0,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Sendrecv(grid + (planes - 2) * PLANE, PLANE, MPI_DOUBLE, above, 1, grid, PLANE, MPI_DOUBLE, below, 1,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

int main(int argc, char **argv)
{
    int rank;
    int size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    long mebibytes = argc > 1 ? atol(argv[1]) : 32;
    int steps = argc > 2 ? atoi(argv[2]) : 50;
    long planes = (mebibytes << 20) / 2 / (PLANE * (long)sizeof(double));
    double *grid = malloc(planes * PLANE * sizeof *grid);
    double *next = malloc(planes * PLANE * sizeof *next);
    if (!grid || !next)
        abort();
    fill(grid, planes, rank);
    fill(next, planes, rank);

    MPI_Barrier(MPI_COMM_WORLD);
    double start = MPI_Wtime();
    double change = 0;
    for (int step = 0; step < steps; step++) {
        exchange(grid, planes, rank, size);
        change = relax(grid, next, planes);
        double *old = grid;
        grid = next;
        next = old;
    }
    MPI_Allreduce(MPI_IN_PLACE, &change, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%d steps on %d ranks took %.4f s; the last change was %g\n", steps, size, MPI_Wtime() - start, change);
    free(grid);
    free(next);
    MPI_Finalize();
    return 0;
}
