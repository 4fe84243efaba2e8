/* A profiler. As each rank finalizes, it prints how many messages it sent, and their bytes. */
#include <mpi.h>
#include <stdio.h>

static int rank = -1, messages, bytes;

int MPI_Init(int *argc, char ***argv)
{
    int error = PMPI_Init(argc, argv);
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return error;
}

int MPI_Send(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm)
{
    int size = 0;
    PMPI_Type_size(datatype, &size);
    messages++;
    bytes += count * size;
    return PMPI_Send(buf, count, datatype, dest, tag, comm);
}

int MPI_Recv(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm, MPI_Status *status)
{
    return PMPI_Recv(buf, count, datatype, source, tag, comm, status);
}

int MPI_Comm_get_attr(MPI_Comm comm, int keyval, void *attribute_val, int *flag)
{
    return PMPI_Comm_get_attr(comm, keyval, attribute_val, flag);
}

int MPI_Finalize(void)
{
    printf("%d %d %d\n", rank, messages, bytes);
    return PMPI_Finalize();
}
