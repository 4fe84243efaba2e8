/* libsmpi/construct/topology.h: what grids and graphs share. Ranks are never reordered. */
#ifndef LIBSMPI_CONSTRUCT_TOPOLOGY_H
#define LIBSMPI_CONSTRUCT_TOPOLOGY_H

#include "libsmpi/comm/comm.h"

/* This rank's place among `nodes` nodes, or MPI_UNDEFINED. */
int topology_map(const struct comm *comm, int64_t nodes, int *rank);
/* Makes a communicator of the first `nodes` ranks. It takes over `topology`. */
int topology_create(struct rank *self, struct comm *comm, int64_t nodes, struct topology *topology, MPI_Comm *handle);

#endif
