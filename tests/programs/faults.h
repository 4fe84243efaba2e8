/* The main function of a program that commits the fault that its argument names. */
#ifndef TESTS_PROGRAMS_FAULTS_H
#define TESTS_PROGRAMS_FAULTS_H

#include <mpi.h>
#include <string.h>

#define FAULT(function)                                                                                                \
    {                                                                                                                  \
#function, function                                                                                            \
    }

struct fault {
    const char *name;
    void (*commit)(void);
};

/* It ends with zeros. */
extern const struct fault FAULTS[];

static int rank, size;

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    const struct fault *fault = FAULTS;
    while (fault->name && strcmp(argv[1], fault->name) != 0)
        fault++;
    if (!fault->name)
        MPI_Abort(MPI_COMM_WORLD, 2);
    fault->commit(); /* IN MAIN */
    return MPI_Finalize();
}

#endif
