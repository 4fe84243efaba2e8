/* The MPI calls on groups. */
#include "libsmpi/api/calls.h"
#include "libsmpi/comm/group.h"
#include "libsmpi/job/job.h"
#include "libsmpi/object/error.h"

int mpi_group_size(struct group *group, int *size)
{
    *size = group->size;
    return MPI_SUCCESS;
}

int mpi_group_rank(struct rank *self, struct group *group, int *rank)
{
    *rank = group_rank_of(group, rank_number(self));
    return MPI_SUCCESS;
}

static int check_member(const struct group *group, int64_t rank)
{
    if (rank >= 0 && rank < group->size)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_RANK, "rank %ld is named, but the group has %d members", rank, group->size);
}

int mpi_group_translate_ranks(struct group *group1, int n, const int ranks1[], struct group *group2, int ranks2[])
{
    for (int i = 0; i < n; i++) {
        if (ranks1[i] != MPI_PROC_NULL && check_member(group1, ranks1[i]))
            return MPI_ERR_RANK;
        ranks2[i] =
            ranks1[i] == MPI_PROC_NULL ? MPI_PROC_NULL : group_rank_of(group2, group_world_rank(group1, ranks1[i]));
    }
    return MPI_SUCCESS;
}

int mpi_group_compare(struct group *group1, struct group *group2, int *result)
{
    *result = group_compare(group1, group2);
    return MPI_SUCCESS;
}

static int serve(struct group *group, MPI_Group *handle)
{
    *handle = object_handle(&group->object);
    return MPI_SUCCESS;
}

/* The members of `group` that are in `other`, or those that are not. */
static struct group *filter(const struct group *group, struct group *other, bool in_other)
{
    int *members = xcalloc((size_t)group->size, sizeof *members);
    int size = 0;
    for (int i = 0; i < group->size; i++)
        if ((group_rank_of(other, group_world_rank(group, i)) != MPI_UNDEFINED) == in_other)
            members[size++] = group_world_rank(group, i);
    return group_listed(members, size);
}

int mpi_group_union(struct group *group1, struct group *group2, MPI_Group *newgroup)
{
    return serve(group_union(group1, group2), newgroup);
}

int mpi_group_intersection(struct group *group1, struct group *group2, MPI_Group *newgroup)
{
    return serve(filter(group1, group2, true), newgroup);
}

int mpi_group_difference(struct group *group1, struct group *group2, MPI_Group *newgroup)
{
    return serve(filter(group1, group2, false), newgroup);
}

/* The members named so far, each at most once. */
struct selection {
    struct group *group;
    ARRAY_OF(int) members;
    struct map seen;
    int error;
};

static void select_rank(struct selection *selection, int64_t rank)
{
    selection->error = check_member(selection->group, rank);
    if (!selection->error && map_get(&selection->seen, (uint64_t)rank))
        selection->error = error_raise(MPI_ERR_RANK, "rank %ld is named twice; name each rank once", rank);
    if (selection->error)
        return;
    map_add(&selection->seen, (uint64_t)rank, selection);
    ARRAY_PUSH(selection->members, group_world_rank(selection->group, (int)rank));
}

static struct selection select_ranks(struct group *group, int count, const int ranks[])
{
    struct selection selection = {.group = group};
    for (int i = 0; i < count && !selection.error; i++)
        select_rank(&selection, ranks[i]);
    return selection;
}

static struct selection select_ranges(struct group *group, int count, int ranges[][3])
{
    struct selection selection = {.group = group};
    for (int i = 0; i < count && !selection.error; i++) {
        int64_t first = ranges[i][0];
        int64_t last = ranges[i][1];
        int64_t stride = ranges[i][2];
        if (stride == 0 || (last - first) * stride < 0)
            selection.error =
                error_raise(MPI_ERR_ARG, "a stride of %ld never leads from rank %ld to rank %ld", stride, first, last);
        for (int64_t step = 0; !selection.error && step <= (last - first) / stride; step++)
            select_rank(&selection, first + step * stride);
    }
    return selection;
}

static int finish(struct selection selection, bool included, MPI_Group *newgroup)
{
    map_clear(&selection.seen, NULL);
    if (selection.error) {
        free(selection.members.items);
        return selection.error;
    }
    struct group *named = group_listed(selection.members.items, (int)selection.members.count);
    if (included)
        return serve(named, newgroup);
    struct group *others = filter(selection.group, named, false);
    group_release(named);
    return serve(others, newgroup);
}

int mpi_group_incl(struct group *group, int n, const int ranks[], MPI_Group *newgroup)
{
    return finish(select_ranks(group, n, ranks), true, newgroup);
}

int mpi_group_excl(struct group *group, int n, const int ranks[], MPI_Group *newgroup)
{
    return finish(select_ranks(group, n, ranks), false, newgroup);
}

int mpi_group_range_incl(struct group *group, int n, int ranges[][3], MPI_Group *newgroup)
{
    return finish(select_ranges(group, n, ranges), true, newgroup);
}

int mpi_group_range_excl(struct group *group, int n, int ranges[][3], MPI_Group *newgroup)
{
    return finish(select_ranges(group, n, ranges), false, newgroup);
}

int mpi_group_free(struct group *group)
{
    group_release(group);
    return MPI_SUCCESS;
}
