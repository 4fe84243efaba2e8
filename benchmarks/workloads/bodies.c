/* Forces between all pairs of bodies, whose blocks go round a ring. Usage: bodies BODIES_OF_A_RANK TURNS
 * Its kernel is one function, bound by the processor, and every call of it does the same work. */
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

struct body {
    double x, y, z, mass;
};

void attract(const struct body *own, const struct body *visiting, double *potentials, int count)
{
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < count; j++) {
            double x = own[i].x - visiting[j].x;
            double y = own[i].y - visiting[j].y;
            double z = own[i].z - visiting[j].z;
            potentials[i] -= visiting[j].mass / sqrt(x * x + y * y + z * z + 1e-3);
        }
    }
}

int main(int argc, char **argv)
{
    int rank;
    int size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int count = argc > 1 ? atoi(argv[1]) : 1500;
    int turns = argc > 2 ? atoi(argv[2]) : 50;
    struct body *own = malloc(count * sizeof *own);
    struct body *visiting = malloc(count * sizeof *visiting);
    double *potentials = malloc(count * sizeof *potentials);
    for (int i = 0; i < count; i++) {
        own[i] = (struct body){rank + drand48(), drand48(), drand48(), 1};
        visiting[i] = own[i];
        potentials[i] = 0;
    }
    for (int turn = 0; turn < turns; turn++) {
        attract(own, visiting, potentials, count);
        MPI_Sendrecv_replace(visiting, 4 * count, MPI_DOUBLE, (rank + 1) % size, 0, (rank + size - 1) % size, 0,
                             MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    if (rank == 0 && count > 0)
        printf("potential=%g\n", potentials[0]);
    free(own);
    free(visiting);
    free(potentials);
    MPI_Finalize();
    return 0;
}
