/* Uses counter.c, and prints what it sees of its globals. */
#include <mpi.h>
#include <stdio.h>

extern int counter;
extern _Thread_local int barriers;
int counter_add(int amount);

int main(void)
{
    int rank = 0;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    int starts = counter_add(rank);
    MPI_Barrier(MPI_COMM_WORLD);
    fprintf(stdout, "%d %d %d\n", counter, starts, barriers);
    return MPI_Finalize();
}
