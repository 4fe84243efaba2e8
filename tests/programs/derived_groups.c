/* Every rank makes the same large groups from others, and checks their members, and that all ranks have one copy.
 * It needs an even number of ranks. */
#include "../mpi/check.h"

#include <stdint.h>

static void expect(MPI_Group group, int members, int place)
{
    int found[2];
    MPI_Group_size(group, &found[0]);
    MPI_Group_rank(group, &found[1]);
    CHECK(found[0] == members && found[1] == place);
    intptr_t first = (intptr_t)group;
    MPI_Bcast(&first, 1, MPI_AINT, 0, MPI_COMM_WORLD);
    CHECK(first == (intptr_t)group);
}

int main(void)
{
    begin();
    MPI_Group world;
    MPI_Group without[2];
    MPI_Group odd;
    MPI_Group made;
    MPI_Comm_group(MPI_COMM_WORLD, &world);
    for (int left_out = 4; left_out < 6; left_out++) {
        MPI_Group_excl(world, 1, &left_out, &without[left_out - 4]);
        expect(without[left_out - 4], size - 1, rank == left_out ? MPI_UNDEFINED : rank - (rank > left_out));
    }
    int range[][3] = {{1, size - 1, 2}};
    MPI_Group_range_incl(world, 1, range, &odd);
    expect(odd, size / 2, rank % 2 ? rank / 2 : MPI_UNDEFINED);
    MPI_Group_range_excl(world, 1, range, &made);
    expect(made, size / 2, rank % 2 ? MPI_UNDEFINED : rank / 2);
    MPI_Group_union(odd, made, &made);
    expect(made, size, rank / 2 + (rank % 2 ? 0 : size / 2));
    MPI_Group_intersection(without[0], odd, &made);
    expect(made, size / 2, rank % 2 ? rank / 2 : MPI_UNDEFINED);
    MPI_Group_difference(without[0], without[1], &made);
    expect(made, 1, rank == 5 ? 0 : MPI_UNDEFINED);
    return end();
}
