#include "libsmpi/construct/agreement.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/coll/executor.h"
#include "libsmpi/comm/derivation.h"

bool agreement_is_first_side(const struct comm *intercomm)
{
    return group_world_rank(intercomm->group, 0) < group_world_rank(intercomm->peers, 0);
}

struct comm *agreement_everyone(struct comm *comm)
{
    if (!comm_is_inter(comm)) {
        object_retain(&comm->object);
        return comm;
    }
    bool is_first = agreement_is_first_side(comm);
    struct group *both = is_first ? group_union(comm->group, comm->peers) : group_union(comm->peers, comm->group);
    struct comm *everyone = comm_new(comm, comm->context, both, comm->rank + (is_first ? 0 : comm->peers->size), NULL);
    everyone->borrows_context = true;
    everyone->collective_tag = comm->collective_tag;
    return everyone;
}

int agreement_maxima(struct rank *self, struct comm *comm, uint64_t *values, int count)
{
    struct op *maximum = NULL;
    int error = op_from_handle("op", MPI_MAX, &maximum);
    return error ? error
                 : mpi_reduce_everywhere(self, COLLECTIVE_ALLREDUCE, MPI_IN_PLACE, values, count,
                                         datatype_behind(MPI_UINT64_T), maximum, comm, BLOCKING);
}

int agreement_bcast(struct rank *self, struct comm *comm, int root, void *data, size_t bytes)
{
    struct collective bcast = {COLLECTIVE_BCAST, .root = root, .in.first = datatype_own_span(data, bytes, MPI_BYTE)};
    return executor_run(self, comm, &bcast, NULL, BLOCKING);
}

int agreement_context(struct rank *self, struct comm *comm, uint64_t *context)
{
    struct comm *everyone = agreement_everyone(comm);
    *context = everyone->rank == 0 ? comm_new_context(self) : 0;
    int error = agreement_maxima(self, everyone, context, 1);
    comm_release(everyone);
    return error;
}

struct comm *agreement_serve(struct rank *self, const struct comm *parent, uint64_t context, struct group *group,
                             struct group *remote, MPI_Comm *handle)
{
    int rank = group_rank_of(group, rank_number(self));
    if (rank == MPI_UNDEFINED || (remote && remote->size == 0)) {
        group_release(group);
        if (remote)
            group_release(remote);
        *handle = MPI_COMM_NULL;
        return NULL;
    }
    struct comm *comm = comm_new(parent, context, group, rank, remote);
    *handle = object_handle(&comm->object);
    return comm;
}
