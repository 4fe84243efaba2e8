/* The MPI calls on groups. */
#include "libsmpi/api/calls.h"
#include "libsmpi/comm/derivation.h"
#include "libsmpi/job/job.h"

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

int mpi_group_translate_ranks(struct group *group1, int n, const int ranks1[], struct group *group2, int ranks2[])
{
    for (int i = 0; i < n; i++) {
        if (ranks1[i] != MPI_PROC_NULL && group_check_rank(group1, ranks1[i]))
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

int mpi_group_union(struct group *group1, struct group *group2, MPI_Group *newgroup)
{
    return serve(group_union(group1, group2), newgroup);
}

int mpi_group_intersection(struct group *group1, struct group *group2, MPI_Group *newgroup)
{
    return serve(group_filter(group1, group2, true), newgroup);
}

int mpi_group_difference(struct group *group1, struct group *group2, MPI_Group *newgroup)
{
    return serve(group_filter(group1, group2, false), newgroup);
}

static int serve_selection(struct group *group, struct selection selection, MPI_Group *handle)
{
    struct group *made = NULL;
    int error = group_select(group, selection, &made);
    return error ? error : serve(made, handle);
}

int mpi_group_incl(struct group *group, int n, const int ranks[], MPI_Group *newgroup)
{
    return serve_selection(group, (struct selection){ranks, n, .excludes = false}, newgroup);
}

int mpi_group_excl(struct group *group, int n, const int ranks[], MPI_Group *newgroup)
{
    return serve_selection(group, (struct selection){ranks, n, .excludes = true}, newgroup);
}

int mpi_group_range_incl(struct group *group, int n, int ranges[][3], MPI_Group *newgroup)
{
    return serve_selection(group, (struct selection){(const int *)ranges, n, .has_ranges = true, .excludes = false},
                           newgroup);
}

int mpi_group_range_excl(struct group *group, int n, int ranges[][3], MPI_Group *newgroup)
{
    return serve_selection(group, (struct selection){(const int *)ranges, n, .has_ranges = true, .excludes = true},
                           newgroup);
}

int mpi_group_free(struct group *group)
{
    group_release(group);
    return MPI_SUCCESS;
}
