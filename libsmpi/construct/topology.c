#include "libsmpi/construct/topology.h"

#include "libsmpi/construct/agreement.h"

int topology_map(const struct comm *comm, int64_t nodes, int *rank)
{
    *rank = comm->rank < nodes ? comm->rank : MPI_UNDEFINED;
    if (nodes <= comm->group->size)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_ARG,
                       "the topology needs at least %ld ranks, but the communicator has %d; run more ranks", nodes,
                       comm->group->size);
}

int topology_create(struct rank *self, struct comm *comm, int64_t nodes, struct topology *topology, MPI_Comm *handle)
{
    int rank = 0;
    uint64_t context = 0;
    int error = topology_map(comm, nodes, &rank);
    if (!error)
        error = agreement_context(self, comm, &context);
    struct comm *made = NULL;
    if (!error) {
        struct group *group =
            nodes == comm->group->size ? group_retain(comm->group) : group_head(comm->group, (int)nodes);
        made = agreement_serve(self, comm, context, group, NULL, handle);
    }
    if (made)
        made->topology = topology;
    else
        free(topology);
    return error;
}
