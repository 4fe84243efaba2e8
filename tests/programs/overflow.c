/* With an argument, rank 1 writes past the end of a global array. Otherwise it is correct. */
#include <mpi.h>
#include <stdio.h>

static int values[8];
int label;

int main(int argc, char **argv)
{
    int rank = 0;
    char on_stack[16];
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    label = 1000 + rank;
    snprintf(on_stack, sizeof on_stack, "rank %d", rank);
    MPI_Barrier(MPI_COMM_WORLD);
    puts(on_stack);                       /* AFTER THE BARRIER */
    values[rank == 1 ? 6 + argc : 0] = 1; /* OVERFLOWS */
    return MPI_Finalize() + values[1];
}
