/* MPI::Group. */
#ifndef SMPI_MPICXX_GROUP_H
#define SMPI_MPICXX_GROUP_H

#include "mpicxx_handle.h"

namespace MPI
{

class Group : public detail::Handle<MPI_Group>
{
  public:
    Group() : Handle<MPI_Group>(MPI_GROUP_NULL)
    {
    }

    Group(MPI_Group c_handle) : Handle<MPI_Group>(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit Group(detail::Predefined which) : Handle<MPI_Group>(which)
    {
    }

    int Get_size() const
    {
        int size = 0;
        MPI_Group_size(handle, &size);
        return size;
    }

    int Get_rank() const
    {
        int rank = 0;
        MPI_Group_rank(handle, &rank);
        return rank;
    }

    static void Translate_ranks(const Group &group1, int n, const int ranks1[], const Group &group2, int ranks2[])
    {
        MPI_Group_translate_ranks(group1, n, ranks1, group2, ranks2);
    }

    static int Compare(const Group &group1, const Group &group2)
    {
        int result = 0;
        MPI_Group_compare(group1, group2, &result);
        return result;
    }

    static Group Union(const Group &group1, const Group &group2)
    {
        Group created;
        MPI_Group_union(group1, group2, created.c_pointer());
        return created;
    }

    static Group Intersect(const Group &group1, const Group &group2)
    {
        Group created;
        MPI_Group_intersection(group1, group2, created.c_pointer());
        return created;
    }

    static Group Difference(const Group &group1, const Group &group2)
    {
        Group created;
        MPI_Group_difference(group1, group2, created.c_pointer());
        return created;
    }

    Group Incl(int n, const int ranks[]) const
    {
        Group created;
        MPI_Group_incl(handle, n, ranks, created.c_pointer());
        return created;
    }

    Group Excl(int n, const int ranks[]) const
    {
        Group created;
        MPI_Group_excl(handle, n, ranks, created.c_pointer());
        return created;
    }

    Group Range_incl(int n, const int ranges[][3]) const
    {
        Group created;
        MPI_Group_range_incl(handle, n, const_cast<int(*)[3]>(ranges), created.c_pointer());
        return created;
    }

    Group Range_excl(int n, const int ranges[][3]) const
    {
        Group created;
        MPI_Group_range_excl(handle, n, const_cast<int(*)[3]>(ranges), created.c_pointer());
        return created;
    }

    void Free()
    {
        MPI_Group_free(&handle);
    }
};

SMPI_CONSTANT(Group, GROUP_NULL, MPI_GROUP_NULL);
SMPI_CONSTANT(Group, GROUP_EMPTY, MPI_GROUP_EMPTY);

} // namespace MPI

#endif
