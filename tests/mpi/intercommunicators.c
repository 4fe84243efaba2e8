/* The constructors and collectives of intercommunicators, between groups of unequal sizes. Ranks: 3 2 5 8 */
#include "trials.h"

/* Every third rank of the world is on side 0. Each side is in reverse order, and led by its last rank. */
static int side_of(int world_rank)
{
    return world_rank % 3 != 0;
}

static int count_on(int side, int first)
{
    int count = 0;
    for (int other = first; other < size; other++)
        count += side_of(other) == side;
    return count;
}

static void check_shape(MPI_Comm comm, int me, int locals, int peers)
{
    struct trial seen;
    describe_ranks(&seen, comm);
    CHECK(seen.is_inter == (peers > 0) && seen.me == me && seen.locals == locals);
    CHECK(peers == 0 || seen.peers == peers);
    run_trial((struct trial){.operation = ALLGATHER, .block = 1}, comm);
}

static void check_collectives(MPI_Comm inter, int side, int me)
{
    for (enum operation operation = 0; operation < OPERATIONS_BETWEEN_GROUPS; operation++) {
        for (enum manner manner = 0; manner < MANNERS; manner++) {
            /* MPICH's MPI_Ibcast loses data with gaps on its way to a group of one. */
            int side_of_root = operation == BCAST && !UNDER_SMPI ? 0 : (int)(operation + manner) % 2;
            int root = operation % 3 == 2 ? 0 : count_on(side_of_root, 0) - 1;
            if (side == side_of_root)
                root = me == root ? MPI_ROOT : MPI_PROC_NULL;
            int block = manner == operation % MANNERS ? LARGE : SMALL;
            run_trial((struct trial){.operation = operation, .manner = manner, .block = block, .root = root}, inter);
        }
    }
    MPI_Request request;
    CHECK(MPI_Ibarrier(inter, &request) == MPI_SUCCESS && MPI_Barrier(inter) == MPI_SUCCESS);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

/* Data may go one way only, and a rank beside the root gives no buffer at all. */
static void check_idle_arguments(MPI_Comm inter, int side, int me)
{
    int got[MOST_RANKS] = {0};
    MPI_Allgather(side ? &me : NULL, side, MPI_INT, side ? NULL : got, !side, MPI_INT, inter);
    for (int peer = 0; side == 0 && peer < count_on(1, 0); peer++)
        CHECK(got[peer] == peer);
    if (side == 0) {
        MPI_Reduce(&(int){5}, NULL, 1, MPI_INT, MPI_SUM, 0, inter);
        MPI_Gather(&me, 1, MPI_INT, NULL, -1, MPI_DATATYPE_NULL, 0, inter);
    } else if (me == 0) {
        MPI_Reduce(UNDER_SMPI ? NULL : &me, got, 1, MPI_INT, MPI_SUM, MPI_ROOT, inter);
        CHECK(got[0] == 5 * count_on(0, 0));
        MPI_Gather(NULL, -1, MPI_DATATYPE_NULL, got, 1, MPI_INT, MPI_ROOT, inter);
        CHECK(got[0] == 0);
    } else {
        MPI_Reduce(NULL, NULL, 0, MPI_DATATYPE_NULL, MPI_OP_NULL, MPI_PROC_NULL, inter);
        MPI_Gather(NULL, -1, MPI_DATATYPE_NULL, NULL, -1, MPI_DATATYPE_NULL, MPI_PROC_NULL, inter);
    }
}

static void check_messages(MPI_Comm inter, int me, int peers)
{
    MPI_Request request;
    MPI_Isend(&me, 1, MPI_INT, 0, me, inter, &request);
    for (int i = 0; me == 0 && i < peers; i++) {
        int sender = -1;
        MPI_Status status;
        MPI_Recv(&sender, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, inter, &status);
        CHECK(status.MPI_SOURCE == sender && status.MPI_TAG == sender);
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void check_copies(MPI_Comm inter, int me, int locals, int peers)
{
    MPI_Comm copies[2];
    MPI_Request request;
    MPI_Comm_idup(inter, &copies[0], &request);
    MPI_Comm_dup(inter, &copies[1]);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    for (int i = 0; i < 2; i++) {
        int result = 0;
        CHECK(MPI_Comm_compare(inter, copies[i], &result) == MPI_SUCCESS && result == MPI_CONGRUENT);
        check_shape(copies[i], me, locals, peers);
        MPI_Comm_free(&copies[i]);
    }
}

/* A part with nobody on the other side is null. */
static void check_parts(MPI_Comm inter, int me, int locals, int peers)
{
    MPI_Comm part;
    int color = me % 2;
    int kept = (locals + 1 - color) / 2;
    MPI_Comm_split(inter, color, -me, &part);
    CHECK((part == MPI_COMM_NULL) == (peers <= color));
    if (part != MPI_COMM_NULL) {
        check_shape(part, kept - 1 - me / 2, kept, (peers + 1 - color) / 2);
        MPI_Comm_free(&part);
    }
    MPI_Group all;
    MPI_Group last;
    MPI_Comm_group(inter, &all);
    MPI_Group_incl(all, 1, &(int){locals - 1}, &last);
    MPI_Comm_create(inter, last, &part);
    CHECK((part == MPI_COMM_NULL) == (me < locals - 1));
    if (part != MPI_COMM_NULL) {
        check_shape(part, 0, 1, 1);
        MPI_Comm_free(&part);
    }
    MPI_Comm_create(inter, side_of(rank) ? all : MPI_GROUP_EMPTY, &part);
    CHECK(part == MPI_COMM_NULL);
    MPI_Group_free(&all);
    MPI_Group_free(&last);
}

int main(void)
{
    begin();
    int side = side_of(rank);
    int me = count_on(side, rank + 1);
    int locals = count_on(side, 0);
    int peers = size - locals;
    MPI_Comm local;
    MPI_Comm inter;
    MPI_Comm_split(MPI_COMM_WORLD, side, -rank, &local);
    MPI_Intercomm_create(local, locals - 1, me == locals - 1 ? MPI_COMM_WORLD : MPI_COMM_NULL, !side, 7, &inter);
    MPI_Comm_free(&local);
    check_shape(inter, me, locals, peers);
    check_messages(inter, me, peers);
    check_collectives(inter, side, me);
    check_idle_arguments(inter, side, me);
    check_copies(inter, me, locals, peers);
    check_parts(inter, me, locals, peers);
    for (int high_side = 0; high_side < 2; high_side++) {
        MPI_Intercomm_merge(inter, side == high_side, &local);
        check_shape(local, me + (side == high_side ? peers : 0), size, 0);
        MPI_Comm_free(&local);
    }
    MPI_Comm_free(&inter);
    return end();
}
