/* The MPI calls that make a communicator from a group, or from others. */
#include "libsmpi/api/calls.h"
#include "libsmpi/coll/tags.h"
#include "libsmpi/comm/derivation.h"
#include "libsmpi/construct/agreement.h"
#include "libsmpi/datatype/datatype.h"

/* Each member checks itself and its successor, so that the whole group is checked at O(1) a rank. */
static int check_subgroup(struct rank *self, struct comm *comm, struct group *group)
{
    int rank = group_rank_of(group, rank_number(self));
    int next = rank == MPI_UNDEFINED ? rank_number(self) : group_world_rank(group, (rank + 1) % group->size);
    if (group_rank_of(comm->group, next) != MPI_UNDEFINED)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_GROUP, "group holds rank %d of the world, which is not in comm; pass a subgroup", next);
}

int mpi_comm_create(struct rank *self, struct comm *comm, struct group *group, MPI_Comm *newcomm)
{
    int error = check_subgroup(self, comm, group);
    if (error)
        return error;
    if (comm_is_inter(comm)) {
        int rank = group_rank_of(group, rank_number(self));
        return mpi_comm_split(self, comm, rank == MPI_UNDEFINED ? MPI_UNDEFINED : 0, rank, newcomm);
    }
    uint64_t context = 0;
    error = agreement_context(self, comm, &context);
    if (!error)
        agreement_serve(self, comm, context, group_retain(group), NULL, newcomm);
    return error;
}

/* The members agree on the context of `comm`, under tags that tell the calls of several threads apart. */
int mpi_comm_create_group(struct rank *self, struct comm *comm, struct group *group, int tag, MPI_Comm *newcomm)
{
    int error = check_subgroup(self, comm, group);
    if (error)
        return error;
    struct comm *made = agreement_serve(self, comm, comm->context, group_retain(group), NULL, newcomm);
    uint64_t context = 0;
    if (made) {
        made->borrows_context = true;
        made->collective_tag = tags_from(TAGS_OF_SUBGROUPS, (uint32_t)tag);
        error = agreement_context(self, made, &context);
        made->context = context;
        made->borrows_context = false;
        made->collective_tag = 0;
    }
    return error;
}

/* What one side of a new intercommunicator tells the other. It comes with one reference to the group. */
struct side {
    struct group *group;
    uint64_t context;
};

static int check_leaders(struct comm *local, struct comm *peer, int remote_leader, int tag)
{
    if (remote_leader < 0 || remote_leader >= peer->peers->size)
        return error_raise(MPI_ERR_RANK, "remote_leader is %d, but peer_comm has %d ranks", remote_leader,
                           peer->peers->size);
    if (group_rank_of(local->group, group_world_rank(peer->peers, remote_leader)) != MPI_UNDEFINED)
        return error_raise(MPI_ERR_RANK, "remote_leader (%d) is in local_comm; the two groups cannot overlap",
                           remote_leader);
    return tag < 0 ? error_raise(MPI_ERR_TAG, "tag is %d; it cannot be negative", tag) : MPI_SUCCESS;
}

static int meet_remote_leader(struct rank *self, struct comm *local, MPI_Comm peer_handle, int remote_leader, int tag,
                              struct side *theirs)
{
    struct comm *peer = NULL;
    int error = comm_from_handle(self, "peer_comm", peer_handle, &peer);
    if (!error)
        error = check_leaders(local, peer, remote_leader, tag);
    if (error)
        return error;
    struct side ours = {group_retain(local->group), comm_new_context(self)};
    /* On a context of its own, where no message of the program can be taken for an address. */
    struct comm bridge = *peer;
    bridge.context = peer->context | CONTEXT_OF_SETUP;
    error = mpi_sendrecv(self, datatype_own_span(&ours, sizeof ours, MPI_BYTE), remote_leader, tag,
                         datatype_own_span(theirs, sizeof *theirs, MPI_BYTE), remote_leader, tag, &bridge,
                         MPI_STATUS_IGNORE);
    if (error)
        return error;
    if (ours.context > theirs->context)
        theirs->context = ours.context;
    theirs->group->object.references += (uint32_t)local->group->size - 1;
    return MPI_SUCCESS;
}

int mpi_intercomm_create(struct rank *self, struct comm *local_comm, int local_leader, MPI_Comm peer_comm,
                         int remote_leader, int tag, MPI_Comm *newintercomm)
{
    if (local_leader < 0 || local_leader >= local_comm->group->size)
        return error_raise(MPI_ERR_RANK, "local_leader is %d, but local_comm has %d ranks", local_leader,
                           local_comm->group->size);
    struct side theirs = {0};
    int error = MPI_SUCCESS;
    if (local_comm->rank == local_leader)
        error = meet_remote_leader(self, local_comm, peer_comm, remote_leader, tag, &theirs);
    if (!error)
        error = agreement_bcast(self, local_comm, local_leader, &theirs, sizeof theirs);
    if (!error)
        agreement_serve(self, local_comm, theirs.context, group_retain(local_comm->group), theirs.group, newintercomm);
    return error;
}

int mpi_intercomm_merge(struct rank *self, struct comm *intercomm, int high, MPI_Comm *newintracomm)
{
    enum { CONTEXT, FIRST_IS_HIGH, SECOND_IS_HIGH, VALUES };
    bool first_side = agreement_is_first_side(intercomm);
    struct comm *everyone = agreement_everyone(intercomm);
    uint64_t values[VALUES] = {[CONTEXT] = everyone->rank == 0 ? comm_new_context(self) : 0};
    values[first_side ? FIRST_IS_HIGH : SECOND_IS_HIGH] = high != 0;
    int error = agreement_maxima(self, everyone, values, VALUES);
    comm_release(everyone);
    if (error)
        return error;
    bool swapped = values[FIRST_IS_HIGH] && !values[SECOND_IS_HIGH];
    struct group *merged = first_side != swapped ? group_union(intercomm->group, intercomm->peers)
                                                 : group_union(intercomm->peers, intercomm->group);
    agreement_serve(self, intercomm, values[CONTEXT], merged, NULL, newintracomm);
    return MPI_SUCCESS;
}
