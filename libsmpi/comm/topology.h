/* libsmpi/comm/topology.h: the grid or graph that a communicator may have. */
#ifndef LIBSMPI_COMM_TOPOLOGY_H
#define LIBSMPI_COMM_TOPOLOGY_H

#include "collectives/collective.h"

struct comm;

/*     kind              count         values
 *     MPI_CART          dimensions    the sizes, the periods, then this rank's two neighbours along each
 *     MPI_GRAPH         nodes         MPI's index, then its edges
 *     MPI_DIST_GRAPH    sources       this rank's sources and destinations, then the weights of those */
struct topology {
    int kind;
    int count;
    size_t length;
    bool weighted;
    int values[];
};

/* With room for `length` values. Free it with `free`. */
struct topology *topology_new(int kind, int count, size_t length);
struct topology *topology_copy(const struct topology *topology);
/* The communicator must have a topology, into which the result points. */
struct neighbours topology_neighbours(const struct comm *comm);

#endif
