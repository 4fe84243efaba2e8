/* What the self-checking MPI programs share. A failed check aborts the job; otherwise rank 0 prints "ok". */
#ifndef TESTS_MPI_CHECK_H
#define TESTS_MPI_CHECK_H

#include <mpi.h>
#include <stdio.h>

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == MPI_SUCCESS)
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* For the few checks of what MPICH does not do, or does in another way that the standard allows. */
#ifdef MPICH
#define UNDER_SMPI 0
#else
#define UNDER_SMPI 1
#endif

static int rank, size;

static inline void check(int holds, const char *condition, const char *file, int line)
{
    if (holds)
        return;
    fprintf(stderr, "%s:%d: rank %d of %d: %s\n", file, line, rank, size, condition);
    MPI_Abort(MPI_COMM_WORLD, 1);
}

/* The same numbers on every rank, and in every run. */
static inline int random_below(int bound)
{
    static unsigned long long state = 1;
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (int)(state >> 33) % bound;
}

static inline void begin(void)
{
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
}

static inline int end(void)
{
    MPI_Barrier(MPI_COMM_WORLD);
    if (rank == 0)
        puts("ok");
    return MPI_Finalize();
}

#endif
