/* Every rank sends before it receives. That works only while the message is small. Usage: deadlock INTS */
#include <mpi.h>
#include <stdlib.h>

static int data[1000000];

int main(int argc, char **argv)
{
    int rank = 0;
    int size = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int count = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 1;
    MPI_Send(data, count, MPI_INT, (rank + 1) % size, 0, MPI_COMM_WORLD);
    MPI_Recv(data, count, MPI_INT, (rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return MPI_Finalize();
}
