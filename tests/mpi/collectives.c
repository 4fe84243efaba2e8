/* The collectives that move data. Senders use plain ints, and receivers leave a gap after each. Ranks: 2 1 3 8 13 */
#include "check.h"

#include <stdlib.h>

enum { LONGEST = 17000, GAP = -7, RANK_LIMIT = 16, EVERYONE = RANK_LIMIT };

struct slot {
    int value, gap;
};

static MPI_Datatype slot_type;
static int *out;
static struct slot *in;
static int counts[RANK_LIMIT], places[RANK_LIMIT];

static int datum(int from, int to, int index)
{
    return (index * RANK_LIMIT + from) * (RANK_LIMIT + 1) + to;
}

/* Uneven blocks lie in reverse order. Their lengths are the same seen from either of two ranks. */
static void lay_out(int length, int uneven, int other)
{
    for (int i = 0; i < size; i++) {
        counts[i] = uneven ? length / (1 + (i + other) % 3) : length;
        places[i] = length * (uneven ? size - 1 - i : i);
    }
    for (int i = 0; i < length * size; i++)
        in[i] = (struct slot){-1, GAP};
}

/* Puts the data both where it is sent from, and where it is if the call works in place. */
static void write_block(int block, int to, int in_place)
{
    for (int i = 0; i < counts[block]; i++)
        *(in_place ? &in[places[block] + i].value : &out[places[block] + i]) = datum(rank, to, i);
}

static void check_block(int block, int from, int to)
{
    for (int i = 0; i < counts[block]; i++)
        CHECK(in[places[block] + i].value == datum(from, to, i) && in[places[block] + i].gap == GAP);
}

static void broadcast(int length, int root)
{
    lay_out(length, 0, 0);
    write_block(0, EVERYONE, 0);
    if (rank == root) {
        MPI_Bcast(out, length, MPI_INT, root, MPI_COMM_WORLD);
        return;
    }
    MPI_Bcast(in, length, slot_type, root, MPI_COMM_WORLD);
    check_block(0, root, EVERYONE);
}

static void gather(int length, int uneven, int in_place, int root)
{
    in_place &= rank == root || root == EVERYONE;
    lay_out(length, uneven, 0);
    write_block(rank, root, in_place);
    const void *mine = in_place ? MPI_IN_PLACE : out + places[rank];
    if (root == EVERYONE && uneven)
        MPI_Allgatherv(mine, counts[rank], MPI_INT, in, counts, places, slot_type, MPI_COMM_WORLD);
    else if (root == EVERYONE)
        MPI_Allgather(mine, length, MPI_INT, in, length, slot_type, MPI_COMM_WORLD);
    else if (uneven)
        MPI_Gatherv(mine, counts[rank], MPI_INT, in, counts, places, slot_type, root, MPI_COMM_WORLD);
    else
        MPI_Gather(mine, length, MPI_INT, rank == root ? in : NULL, length, slot_type, root, MPI_COMM_WORLD);
    for (int from = 0; from < size && (rank == root || root == EVERYONE); from++)
        check_block(from, from, root);
}

static void scatter(int length, int uneven, int in_place, int root)
{
    in_place &= rank == root;
    lay_out(length, uneven, 0);
    for (int to = 0; to < size; to++)
        write_block(to, to, 0);
    void *mine = in_place ? MPI_IN_PLACE : in + places[rank];
    if (uneven)
        MPI_Scatterv(out, counts, places, MPI_INT, mine, counts[rank], slot_type, root, MPI_COMM_WORLD);
    else
        MPI_Scatter(rank == root ? out : NULL, length, MPI_INT, mine, length, slot_type, root, MPI_COMM_WORLD);
    if (!in_place)
        check_block(rank, root, rank);
}

static void exchange_with_types(const void *sent)
{
    int out_offsets[RANK_LIMIT];
    int in_offsets[RANK_LIMIT];
    MPI_Datatype out_types[RANK_LIMIT];
    MPI_Datatype in_types[RANK_LIMIT];
    for (int i = 0; i < RANK_LIMIT; i++) {
        out_offsets[i] = places[i] * (int)sizeof *out;
        in_offsets[i] = places[i] * (int)sizeof *in;
        out_types[i] = MPI_INT;
        in_types[i] = slot_type;
    }
    MPI_Alltoallw(sent, counts, out_offsets, out_types, in, counts, in_offsets, in_types, MPI_COMM_WORLD);
}

static void exchange(int length, int uneven, int in_place, int with_types)
{
    lay_out(length, uneven, rank);
    for (int to = 0; to < size; to++)
        write_block(to, to, in_place);
    const void *sent = in_place ? MPI_IN_PLACE : out;
    if (with_types)
        exchange_with_types(sent);
    else if (uneven)
        MPI_Alltoallv(sent, counts, places, MPI_INT, in, counts, places, slot_type, MPI_COMM_WORLD);
    else
        MPI_Alltoall(sent, length, MPI_INT, in, length, slot_type, MPI_COMM_WORLD);
    for (int from = 0; from < size; from++)
        check_block(from, from, rank);
}

static void try_length(int length)
{
    for (int variant = 0; variant < 4; variant++) {
        int uneven = variant / 2;
        int in_place = variant % 2;
        int root = (variant + 1) % size;
        broadcast(length, root);
        gather(length, uneven, in_place, root);
        gather(length, uneven, in_place, EVERYONE);
        scatter(length, uneven, in_place, root);
        exchange(length, uneven, in_place, 0);
        exchange(length, uneven, in_place, 1);
    }
}

int main(void)
{
    const int lengths[] = {0, 1, 300, LONGEST};
    begin();
    CHECK(size <= RANK_LIMIT);
    out = calloc((size_t)size * LONGEST, sizeof *out);
    in = calloc((size_t)size * LONGEST, sizeof *in);
    MPI_Type_create_resized(MPI_INT, 0, sizeof *in, &slot_type);
    MPI_Type_commit(&slot_type);
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        try_length(lengths[i]);
    MPI_Type_free(&slot_type);
    free(out);
    free(in);
    return end();
}
