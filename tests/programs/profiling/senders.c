/* Rank r sends 2r messages of 3 ints to rank 0. */
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank = 0;
    int ranks = 0;
    int data[3] = {0};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    for (int i = 0; i < 2 * rank; i++)
        MPI_Send(data, 3, MPI_INT, 0, 0, MPI_COMM_WORLD);
    for (int i = 0; rank == 0 && i < ranks * (ranks - 1); i++)
        MPI_Recv(data, 3, MPI_INT, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Bcast(data, 3, MPI_INT, 0, MPI_COMM_WORLD);
    return MPI_Finalize();
}
