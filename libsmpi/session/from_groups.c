/* Communicators that are made from groups alone. Their members agree on the context that the string tag names. */
#include "libsmpi/api/calls.h"
#include "libsmpi/construct/junction.h"
#include "libsmpi/session/session.h"

#include <string.h>

int check_stringtag(const char *name, const char *stringtag)
{
    if (stringtag && strlen(stringtag) <= MPI_MAX_STRINGTAG_LEN)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_ARG, "%s must be a string of up to %d characters", name, MPI_MAX_STRINGTAG_LEN);
}

void new_comm_blame(struct rank *self, struct errhandler *errhandler)
{
    if (errhandler && (!errhandler->function || errhandler->subject == OBJECT_COMM))
        errhandler_blame(self, errhandler, MPI_COMM_NULL);
}

/* A communicator for the members to agree on. Release it when done. */
static int gather_members(struct rank *self, const char *name, struct group *group, const char *stringtag,
                          struct errhandler *errhandler, struct comm **members)
{
    int rank = group_rank_of(group, rank_number(self));
    if (rank == MPI_UNDEFINED)
        return error_raise(MPI_ERR_GROUP, "%s does not hold the calling rank; only its members may make this call",
                           name);
    *members = comm_new(comm_alone(self), junction_context(stringtag), group_retain(group), rank, NULL);
    (*members)->borrows_context = true;
    (*members)->session = group->session;
    int error = mpi_comm_set_errhandler(*members, errhandler);
    if (error)
        comm_release(*members);
    return error;
}

int mpi_comm_create_from_group(struct rank *self, struct group *group, const char *stringtag, struct info *info,
                               struct errhandler *errhandler, MPI_Comm *newcomm)
{
    *newcomm = MPI_COMM_NULL;
    if (group->size == 0)
        return MPI_SUCCESS;
    struct comm *members = NULL;
    int error = gather_members(self, "group", group, stringtag, errhandler, &members);
    if (error)
        return error;
    uint64_t context = 0;
    error = agreement_context(self, members, &context);
    if (!error)
        error = mpi_comm_set_info(agreement_serve(self, members, context, group_retain(group), NULL, newcomm), info);
    comm_release(members);
    return error;
}

static int check_leader(const char *side, int leader, const struct group *group)
{
    if (leader >= 0 && leader < group->size)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_RANK, "%s_leader is %d, but %s_group has %d members", side, leader, side, group->size);
}

static int meet_remote_leader(struct rank *self, struct comm *members, MPI_Group remote_group, int remote_leader,
                              struct junction *junction)
{
    struct group *remote = NULL;
    int error = group_from_handle("remote_group", remote_group, &remote);
    if (!error)
        error = check_leader("remote", remote_leader, remote);
    if (error)
        return error;
    int peer = group_world_rank(remote, remote_leader);
    if (group_rank_of(members->group, peer) != MPI_UNDEFINED)
        return error_raise(MPI_ERR_GROUP, "remote_leader (%d) is in local_group; the two groups cannot overlap",
                           remote_leader);
    return junction_meet(self, members, peer, members->context, MEETING_OF_EQUALS, junction);
}

int mpi_intercomm_create_from_groups(struct rank *self, struct group *local_group, int local_leader,
                                     MPI_Group remote_group, int remote_leader, const char *stringtag,
                                     struct info *info, struct errhandler *errhandler, MPI_Comm *newintercomm)
{
    *newintercomm = MPI_COMM_NULL;
    if (local_group->size == 0 || remote_group == MPI_GROUP_EMPTY)
        return MPI_SUCCESS;
    struct comm *members = NULL;
    int error = check_leader("local", local_leader, local_group);
    if (!error)
        error = gather_members(self, "local_group", local_group, stringtag, errhandler, &members);
    if (error)
        return error;
    struct junction junction = {0};
    if (members->rank == local_leader)
        junction.error = meet_remote_leader(self, members, remote_group, remote_leader, &junction);
    error = junction_conclude(self, members, local_leader, &junction, newintercomm);
    comm_release(members);
    return error ? error : mpi_comm_set_info((struct comm *)*newintercomm, info);
}
