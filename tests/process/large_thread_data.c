/* Megabytes of threadprivate data, as old OpenMP programs have. Ranks: 2 1 9
 * Flags: -fopenmp */
#include "together.h"

enum { COUNT = 300000 };

static double work[COUNT] = {1};
#pragma omp threadprivate(work)

int main(void)
{
    begin();
    CHECK(work[0] == 1 && getenv("SMPI_FORMER_PRELOAD") == NULL);
    work[COUNT - 1] = rank;
    MPI_Sendrecv(&work[COUNT - 1], 1, MPI_DOUBLE, (rank + 1) % size, 0, &work[1], 1, MPI_DOUBLE, MPI_ANY_SOURCE, 0,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
#pragma omp parallel num_threads(3) copyin(work)
    {
        work[2]++;
#pragma omp barrier
        CHECK(work[COUNT - 1] == rank && work[1] == (rank + size - 1) % size && work[2] == 1);
    }
    return end();
}
