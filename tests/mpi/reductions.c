/* The collectives that combine data, with an operation that shows the order of its operands. Ranks: 2 1 3 8 13 */
#include "check.h"

#include <stdlib.h>

/* The map x -> scale * x + shift. The datatype leaves out `gap`, which must stay as it is. */
struct map {
    unsigned scale, gap, shift;
};

static MPI_Datatype map_type;
static MPI_Op op;
static int commutes;

static struct map combine(struct map a, struct map b)
{
    return (struct map){a.scale * b.scale, b.gap, commutes ? a.shift + b.shift : a.shift * b.scale + b.shift};
}

static void combine_all(void *in, void *inout, int *count, MPI_Datatype *type)
{
    CHECK(*type == map_type);
    const struct map *a = in;
    struct map *b = inout;
    for (int i = 0; i < *count; i++) {
        struct map result = combine((struct map){a[i].scale, 0, a[i].shift}, (struct map){b[i].scale, 0, b[i].shift});
        b[i].scale = result.scale;
        b[i].shift = result.shift;
    }
}

static struct map operand(int owner, int index)
{
    return (struct map){(unsigned)(2 * (owner + index) + 3), (unsigned)rank, (unsigned)(owner * owner + index + 1)};
}

static struct map *out, *in;

/* Returns what to pass as the send buffer. */
static const void *prepare(int count, int in_place)
{
    for (int i = 0; i < count; i++) {
        out[i] = operand(rank, i);
        in[i] = in_place ? out[i] : (struct map){0, (unsigned)rank, 0};
    }
    return in_place ? MPI_IN_PLACE : out;
}

static void check_result(int ranks, int first, int count)
{
    for (int i = 0; i < count && ranks > 0; i++) {
        struct map expected = operand(0, first + i);
        for (int owner = 1; owner < ranks; owner++)
            expected = combine(expected, operand(owner, first + i));
        CHECK(in[i].scale == expected.scale && in[i].shift == expected.shift && in[i].gap == (unsigned)rank);
    }
}

static void reduce_whole(int count, int in_place)
{
    /* MPICH 4.0 crashes on a long reduction in place at any other root than 0. */
    int root = UNDER_SMPI || !in_place ? size / 2 : 0;
    MPI_Reduce(prepare(count, in_place && rank == root), rank == root ? in : NULL, count, map_type, op, root,
               MPI_COMM_WORLD);
    check_result(rank == root ? size : 0, 0, count);
    MPI_Allreduce(prepare(count, in_place), in, count, map_type, op, MPI_COMM_WORLD);
    check_result(size, 0, count);
    MPI_Scan(prepare(count, in_place), in, count, map_type, op, MPI_COMM_WORLD);
    check_result(rank + 1, 0, count);
    MPI_Exscan(prepare(count, in_place), in, count, map_type, op, MPI_COMM_WORLD);
    check_result(rank, 0, count);
}

static void reduce_and_scatter(int count, int in_place)
{
    MPI_Reduce_scatter_block(prepare(count * size, in_place), in, count, map_type, op, MPI_COMM_WORLD);
    check_result(size, rank * count, count);
    int counts[size];
    int first = 0;
    for (int i = 0; i < size; i++) {
        counts[i] = count / (1 + i % 3);
        first += i < rank ? counts[i] : 0;
    }
    MPI_Reduce_scatter(prepare(count * size, in_place), in, counts, map_type, op, MPI_COMM_WORLD);
    check_result(size, first, counts[rank]);
}

/* Some algorithms are chosen only for a predefined operation. */
static void sum(int count)
{
    int *numbers = (int *)in;
    for (int i = 0; i < count; i++)
        numbers[i] = rank + i;
    MPI_Allreduce(MPI_IN_PLACE, numbers, count, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Reduce(numbers, out, count, MPI_INT, MPI_SUM, size - 1, MPI_COMM_WORLD);
    for (int i = 0; i < count; i++) {
        CHECK(numbers[i] == size * (size - 1) / 2 + size * i);
        CHECK(rank < size - 1 || ((int *)out)[i] == size * numbers[i]);
    }
}

int main(void)
{
    enum { LONGEST = 9001 };
    const int counts[] = {0, 1, 17, LONGEST};
    begin();
    out = calloc((size_t)size * LONGEST, sizeof *out);
    in = calloc((size_t)size * LONGEST, sizeof *in);
    MPI_Type_vector(2, 1, 2, MPI_UNSIGNED, &map_type);
    MPI_Type_commit(&map_type);
    for (commutes = 0; commutes < 2; commutes++) {
        int reported = -1;
        MPI_Op_create(combine_all, commutes, &op);
        MPI_Op_commutative(op, &reported);
        CHECK(reported == commutes);
        for (size_t i = 0; i < 2 * COUNT_OF(counts); i++) {
            reduce_whole(counts[i / 2], (int)(i % 2));
            reduce_and_scatter(counts[i / 2], (int)(i % 2));
            sum(counts[i / 2]);
        }
        MPI_Op_free(&op);
    }
    MPI_Type_free(&map_type);
    free(out);
    free(in);
    return end();
}
