/* Groups, and the communicators made from them. Ranks: 3 2 8 */
#include "check.h"

static MPI_Group world;

/* Frees the group, whose members must be first, first + step... of the world. */
static void check_group(MPI_Group group, int count, int first, int step)
{
    int found = -1;
    MPI_Group_size(group, &found);
    CHECK(found == count);
    for (int i = 0; i < count; i++) {
        MPI_Group_translate_ranks(group, 1, &i, world, &found);
        CHECK(found == first + i * step);
    }
    MPI_Group_free(&group);
}

/* The same for a communicator, which must also carry a collective. */
static void check_comm(MPI_Comm comm, int count, int first, int step)
{
    MPI_Group group;
    int sum = 0;
    MPI_Comm_group(comm, &group);
    check_group(group, count, first, step);
    MPI_Allreduce(&rank, &sum, 1, MPI_INT, MPI_SUM, comm);
    CHECK(sum == count * first + step * count * (count - 1) / 2);
    MPI_Comm_free(&comm);
}

static void combine_groups(MPI_Group evens, MPI_Group odds)
{
    MPI_Group made;
    int answer = 0;
    MPI_Group_rank(evens, &answer);
    CHECK(answer == (rank % 2 ? MPI_UNDEFINED : rank / 2));
    MPI_Group_union(odds, world, &made);
    MPI_Group_compare(made, world, &answer);
    CHECK(answer == MPI_SIMILAR);
    MPI_Group_free(&made);
    MPI_Group_intersection(evens, odds, &made);
    check_group(made, 0, 0, 0);
    MPI_Group_difference(world, evens, &made);
    check_group(made, size / 2, 1, 2);
    MPI_Group_incl(world, 2, (int[]){size - 1, 0}, &made);
    check_group(made, 2, size - 1, 1 - size);
    MPI_Group_excl(world, 1, (int[]){0}, &made);
    check_group(made, size - 1, 1, 1);
}

static void make_intracomms(MPI_Group mine, int my_count)
{
    MPI_Comm made;
    int answer = 0;
    MPI_Comm_create(MPI_COMM_WORLD, mine, &made);
    check_comm(made, my_count, rank % 2, 2);
    MPI_Comm_create_group(MPI_COMM_WORLD, mine, 0, &made);
    check_comm(made, my_count, rank % 2, 2);
    MPI_Comm_split(MPI_COMM_WORLD, 5, -rank, &made);
    MPI_Comm_compare(made, MPI_COMM_WORLD, &answer);
    CHECK(answer == MPI_SIMILAR);
    check_comm(made, size, size - 1, -1);
    MPI_Comm_split_type(MPI_COMM_WORLD, rank ? MPI_UNDEFINED : MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &made);
    CHECK((made == MPI_COMM_NULL) == (rank > 0));
    if (rank == 0)
        check_comm(made, 1, 0, 1);
}

/* Rank 0 faces all the others. */
static void use_intercomm(void)
{
    MPI_Comm side;
    MPI_Comm inter;
    MPI_Comm made;
    MPI_Group remote;
    int answer = 0;
    int others = 0;
    MPI_Comm_split(MPI_COMM_WORLD, rank > 0, 0, &side);
    MPI_Intercomm_create(side, 0, MPI_COMM_WORLD, rank == 0, 4, &inter);
    MPI_Comm_dup(inter, &made);
    MPI_Comm_test_inter(made, &answer);
    MPI_Comm_remote_size(made, &others);
    CHECK(answer && others == (rank ? 1 : size - 1));
    MPI_Comm_remote_group(made, &remote);
    check_group(remote, others, rank == 0, 1);
    for (int other = 0; other < others; other++) {
        MPI_Sendrecv(&rank, 1, MPI_INT, other, 0, &answer, 1, MPI_INT, other, 0, made, MPI_STATUS_IGNORE);
        CHECK(answer == (rank ? 0 : other + 1));
    }
    MPI_Comm_free(&made);
    MPI_Intercomm_merge(inter, rank == 0, &made);
    MPI_Comm_rank(made, &answer);
    CHECK(answer == (rank + size - 1) % size);
    MPI_Comm_free(&made);
    MPI_Comm_free(&inter);
    MPI_Comm_free(&side);
}

int main(void)
{
    MPI_Group evens;
    MPI_Group odds;
    begin();
    MPI_Comm_group(MPI_COMM_WORLD, &world);
    MPI_Group_range_incl(world, 1, (int[][3]){{0, size - 1, 2}}, &evens);
    MPI_Group_range_excl(world, 1, (int[][3]){{0, size - 1, 2}}, &odds);
    combine_groups(evens, odds);
    make_intracomms(rank % 2 ? odds : evens, (size + 1 - rank % 2) / 2);
    use_intercomm();
    check_group(evens, (size + 1) / 2, 0, 2);
    check_group(odds, size / 2, 1, 2);
    MPI_Group_free(&world);
    return end();
}
