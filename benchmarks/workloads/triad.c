/* Usage: triad LENGTH SWEEPS
 * Each rank sweeps three arrays of that many doubles, which is bound by memory once they outgrow the caches.
 * The time is that of the sweeps, as a mean over the ranks. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static __attribute__((noinline)) void sweep(double *restrict a, const double *restrict b, const double *restrict c,
                                            long length)
{
    for (long i = 0; i < length; i++)
        a[i] += b[i] + 3 * c[i];
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    long length = argc == 3 ? atol(argv[1]) : 0;
    long sweeps = argc == 3 ? atol(argv[2]) : 0;
    double *a = length > 0 ? calloc(3 * (size_t)length, sizeof *a) : NULL;
    if (!a)
        return MPI_Abort(MPI_COMM_WORLD, 2);
    for (long i = 0; i < 3 * length; i++)
        a[i] = 1;
    MPI_Barrier(MPI_COMM_WORLD);

    double start = MPI_Wtime();
    for (long i = 0; i < sweeps; i++)
        sweep(a, a + length, a + 2 * length, length);
    double own[] = {MPI_Wtime() - start, a[length - 1] != 1 + 4 * (double)sweeps};
    double sums[2];
    int rank;
    int size;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Reduce(own, sums, 2, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%s time=%.9f\n", sums[1] == 0 ? "ok" : "WRONG", sums[0] / size);
    free(a);
    MPI_Finalize();
    return 0;
}
