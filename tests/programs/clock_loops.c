/* Loops on a clock: two that wait, and one that counts. Prints how long each took. */
#include <mpi.h>
#include <stdio.h>
#include <time.h>

static double now(void)
{
    struct timespec date;
    clock_gettime(CLOCK_MONOTONIC, &date);
    return (double)date.tv_sec + 1e-9 * (double)date.tv_nsec;
}

static double wait_for(double seconds)
{
    double start = now();
    while (now() < start + seconds)
        continue;
    return now() - start;
}

int main(void)
{
    MPI_Init(NULL, NULL);
    double long_wait = wait_for(1000);
    double short_wait = wait_for(0.01);
    double start = MPI_Wtime();
    for (int turn = 0; turn < 100000; turn++)
        MPI_Wtime();
    printf("%.6f %.6f %.6f\n", long_wait, short_wait, MPI_Wtime() - start);
    return MPI_Finalize();
}
