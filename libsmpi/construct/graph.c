/* Graph topologies, in which every rank knows the whole graph. */
#include "libsmpi/api/calls.h"
#include "libsmpi/construct/topology.h"

#include <string.h>

static void copy_ints(int *to, int room, const int *from, int count)
{
    if (room > 0 && count > 0)
        memcpy(to, from, (size_t)(count < room ? count : room) * sizeof *to);
}

static int check_graph_arrays(int nodes, const int index[], const int edges[])
{
    for (int node = 0, edge = 0; node < nodes; node++) {
        if (index[node] < edge)
            return error_raise(MPI_ERR_ARG, "index[%d] is below the entry before it; it counts the edges so far", node);
        for (; edge < index[node]; edge++)
            if (!edges || edges[edge] < 0 || edges[edge] >= nodes)
                return error_raise(MPI_ERR_ARG, "edges[%d] is not a node; they run from 0 to %d", edge, nodes - 1);
    }
    return MPI_SUCCESS;
}

int mpi_graph_create(struct rank *self, struct comm *comm_old, int nnodes, const int indx[], const int edges[],
                     MPI_Comm *comm_graph)
{
    int error = check_graph_arrays(nnodes, indx, edges);
    if (error)
        return error;
    int edge_count = nnodes > 0 ? indx[nnodes - 1] : 0;
    struct topology *graph = topology_new(MPI_GRAPH, nnodes, (size_t)nnodes + (size_t)edge_count);
    copy_ints(graph->values, nnodes, indx, nnodes);
    copy_ints(graph->values + nnodes, edge_count, edges, edge_count);
    return topology_create(self, comm_old, nnodes, graph, comm_graph);
}

int mpi_graph_map(struct comm *comm, int nnodes, int *newrank)
{
    return topology_map(comm, nnodes, newrank);
}

static int edges_before(const struct topology *graph, int node)
{
    return node > 0 ? graph->values[node - 1] : 0;
}

int mpi_graphdims_get(struct comm *comm, int *nnodes, int *nedges)
{
    *nnodes = comm->topology->count;
    *nedges = edges_before(comm->topology, *nnodes);
    return MPI_SUCCESS;
}

int mpi_graph_get(struct comm *comm, int maxindex, int maxedges, int indx[], int edges[])
{
    const struct topology *graph = comm->topology;
    copy_ints(indx, maxindex, graph->values, graph->count);
    copy_ints(edges, maxedges, graph->values + graph->count, edges_before(graph, graph->count));
    return MPI_SUCCESS;
}

int mpi_graph_neighbors_count(struct comm *comm, int rank, int *nneighbors)
{
    const struct topology *graph = comm->topology;
    if (rank < 0 || rank >= graph->count)
        return error_raise(MPI_ERR_RANK, "rank is %d, but the graph has nodes 0 to %d", rank, graph->count - 1);
    *nneighbors = edges_before(graph, rank + 1) - edges_before(graph, rank);
    return MPI_SUCCESS;
}

int mpi_graph_neighbors(struct comm *comm, int rank, int maxneighbors, int neighbors[])
{
    const struct topology *graph = comm->topology;
    int count = 0;
    int error = mpi_graph_neighbors_count(comm, rank, &count);
    if (!error)
        copy_ints(neighbors, maxneighbors, graph->values + graph->count + edges_before(graph, rank), count);
    return error;
}
