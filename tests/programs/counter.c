/* A library with globals, that also wraps an MPI call as a profiler does. */
#include <mpi.h>

int counter = 100;
_Thread_local int barriers;
static int started;

__attribute__((constructor)) static void start(void)
{
    started++;
}

int counter_add(int amount)
{
    counter += amount;
    return started;
}

int MPI_Barrier(MPI_Comm comm)
{
    barriers++;
    return PMPI_Barrier(comm);
}
