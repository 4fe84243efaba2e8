/* Prints the one-way time between ranks 0 and 1, for each size that it is given. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    enum { TURNS = 4 };
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int arg = 1; arg < argc; arg++) {
        int bytes = atoi(argv[arg]);
        char *buffer = calloc(bytes + 1, 1);
        double start = MPI_Wtime();
        for (int half = 0; half < 2 * TURNS; half++) {
            if (half % 2 == rank)
                MPI_Send(buffer, bytes, MPI_BYTE, 1 - rank, 0, MPI_COMM_WORLD);
            else
                MPI_Recv(buffer, bytes, MPI_BYTE, 1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        }
        if (rank == 0)
            printf("%.12g\n", (MPI_Wtime() - start) / (2 * TURNS));
        free(buffer);
    }
    return MPI_Finalize();
}
