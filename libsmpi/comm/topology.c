#include "libsmpi/comm/topology.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/comm/comm.h"

#include <string.h>

struct topology *topology_new(int kind, int count, size_t length)
{
    struct topology *topology = xmalloc(sizeof *topology + length * sizeof(int));
    *topology = (struct topology){kind, count, length, false};
    return topology;
}

struct topology *topology_copy(const struct topology *topology)
{
    size_t bytes = sizeof *topology + topology->length * sizeof(int);
    return memcpy(xmalloc(bytes), topology, bytes);
}

struct neighbours topology_neighbours(const struct comm *comm)
{
    const int *values = comm->topology->values;
    int count = comm->topology->count;
    if (comm->topology->kind == MPI_DIST_GRAPH)
        return (struct neighbours){values, values + count, count, (int)(comm->topology->length / 2) - count, false};
    if (comm->topology->kind == MPI_CART) {
        const int *pairs = values + 2 * (size_t)count;
        return (struct neighbours){pairs, pairs, 2 * count, 2 * count, true};
    }
    int first = comm->rank > 0 ? values[comm->rank - 1] : 0;
    int degree = values[comm->rank] - first;
    return (struct neighbours){values + count + first, values + count + first, degree, degree, false};
}

int mpi_topo_test(struct comm *comm, int *status)
{
    *status = comm->topology ? comm->topology->kind : MPI_UNDEFINED;
    return MPI_SUCCESS;
}
