/* Each rank counts the bytes of its input, and prints one line in three parts, with the others running in between. */
#include <err.h>
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    int rank = 0;
    int bytes = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    while ((rank == 0 || argc > 1) && getchar() != EOF)
        bytes++;
    printf("rank %d", rank);
    MPI_Barrier(MPI_COMM_WORLD);
    fputs(" read", stdout);
    MPI_Barrier(MPI_COMM_WORLD);
    printf(" %d\n", bytes);
    MPI_Finalize();
    errx(0, "libc ends rank %d", rank);
}
