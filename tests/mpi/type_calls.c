/* Structs, markers, parts of arrays, packing, and taking types apart. Ranks: 1 2 */
#include "check.h"

#include <stddef.h>

enum { ROWS = 7, COLUMNS = 5, CELLS = ROWS * COLUMNS };

static void check_bounds(MPI_Datatype type, MPI_Count bytes, MPI_Count lower, MPI_Count upper)
{
    MPI_Count found[3];
    MPI_Aint old_style[3];
    MPI_Type_size_x(type, &found[0]);
    MPI_Type_get_extent_x(type, &found[1], &found[2]);
    CHECK(found[0] == bytes && found[1] == lower && found[2] == upper - lower);
    MPI_Type_lb(type, &old_style[0]);
    MPI_Type_ub(type, &old_style[1]);
    MPI_Type_extent(type, &old_style[2]);
    CHECK(old_style[0] == lower && old_style[1] == upper && old_style[2] == upper - lower);
}

/* An int at 0 between markers at -3 and 6 has extent 9, which the types built on it keep. */
static void markers_set_the_bounds(void)
{
    MPI_Datatype marked;
    MPI_Datatype built;
    MPI_Count true_lower = -1;
    MPI_Count true_extent = -1;
    MPI_Type_struct(3, (int[]){1, 1, 1}, (MPI_Aint[]){-3, 0, 6}, (MPI_Datatype[]){MPI_LB, MPI_INT, MPI_UB}, &marked);
    check_bounds(marked, 4, -3, 6);
    MPI_Type_hvector(2, 2, 40, marked, &built);
    check_bounds(built, 16, -3, 40 + 9 + 6);
    MPI_Type_get_true_extent_x(built, &true_lower, &true_extent);
    CHECK(true_lower == 0 && true_extent == 40 + 9 + 4);
    MPI_Type_free(&built);
    MPI_Type_hindexed(2, (int[]){1, 0}, (MPI_Aint[]){20, 100}, marked, &built);
    check_bounds(built, 4, 17, 26);
    MPI_Type_free(&built);
    MPI_Type_contiguous(0, MPI_INT, &built);
    check_bounds(built, 0, 0, 0);
    MPI_Type_free(&built);
    MPI_Type_free(&marked);
}

struct record {
    double weight;
    char letter;
};

static MPI_Datatype record_at(MPI_Aint weight, MPI_Aint letter)
{
    MPI_Datatype type;
    MPI_Type_create_struct(2, (int[]){1, 1}, (MPI_Aint[]){weight, letter}, (MPI_Datatype[]){MPI_DOUBLE, MPI_CHAR},
                           &type);
    MPI_Type_commit(&type);
    return type;
}

static void pack_from_absolute_addresses(void)
{
    struct record out[2] = {{1.5, 'a'}, {2.5, 'b'}};
    struct record in[2] = {{0, 0}, {0, 0}};
    MPI_Aint base = 0;
    MPI_Aint letter = 0;
    MPI_Get_address(out, &base);
    MPI_Address(&out[0].letter, &letter);
    CHECK(MPI_Aint_add(base, offsetof(struct record, letter)) == letter);
    MPI_Datatype absolute = record_at(base, letter);
    MPI_Datatype relative = record_at(0, MPI_Aint_diff(letter, base));
    check_bounds(relative, 9, 0, sizeof(struct record));

    char packed[64];
    int filled = 0;
    int read = 0;
    int bound = 0;
    /* MPICH 4.0 refuses to pack from MPI_BOTTOM. */
    MPI_Pack(UNDER_SMPI ? MPI_BOTTOM : out, 2, UNDER_SMPI ? absolute : relative, packed, sizeof packed, &filled,
             MPI_COMM_WORLD);
    MPI_Pack_size(2, absolute, MPI_COMM_WORLD, &bound);
    for (int i = 0; i < 2; i++)
        MPI_Unpack(packed, filled, &read, &in[i], 1, relative, MPI_COMM_WORLD);
    CHECK(filled <= bound && read == filled);
    CHECK(in[0].weight == 1.5 && in[0].letter == 'a' && in[1].weight == 2.5 && in[1].letter == 'b');
    MPI_Type_free(&absolute);
    MPI_Type_free(&relative);
}

/* The type must pick the cells whose row and column are both in the masks, in the order of memory. */
static void check_cells(MPI_Datatype type, int order, unsigned rows, unsigned columns)
{
    int cells[CELLS];
    int picked[CELLS];
    for (int i = 0; i < CELLS; i++)
        cells[i] = i;
    MPI_Type_commit(&type);
    MPI_Sendrecv(cells, 1, type, 0, 0, picked, CELLS, MPI_INT, 0, 0, MPI_COMM_SELF, MPI_STATUS_IGNORE);
    int count = 0;
    for (int i = 0; i < CELLS; i++) {
        int row = order == MPI_ORDER_C ? i / COLUMNS : i % ROWS;
        int column = order == MPI_ORDER_C ? i % COLUMNS : i / ROWS;
        if (rows >> row & columns >> column & 1)
            CHECK(picked[count++] == i);
    }
    check_bounds(type, count * (int)sizeof(int), 0, sizeof cells);
    MPI_Type_free(&type);
}

/* On a 2 x 3 grid, rows are dealt in pairs, and columns in blocks of two. */
static void parts_of_an_array(int order)
{
    const int sizes[] = {ROWS, COLUMNS};
    const unsigned rows[] = {0x33, 0x4c};
    const unsigned columns[] = {0x03, 0x0c, 0x10};
    MPI_Datatype type;
    MPI_Type_create_subarray(2, sizes, (int[]){3, 2}, (int[]){4, 1}, order, MPI_INT, &type);
    check_cells(type, order, 0x70, 0x06);
    for (int owner = 0; owner < 6; owner++) {
        MPI_Type_create_darray(6, owner, 2, sizes, (int[]){MPI_DISTRIBUTE_CYCLIC, MPI_DISTRIBUTE_BLOCK},
                               (int[]){2, MPI_DISTRIBUTE_DFLT_DARG}, (int[]){2, 3}, order, MPI_INT, &type);
        check_cells(type, order, rows[owner / 3], columns[owner % 3]);
    }
}

static void contents_outlive_their_handles(void)
{
    MPI_Datatype inner;
    MPI_Datatype outer;
    MPI_Aint stride = 0;
    int numbers[4];
    MPI_Type_contiguous(3, MPI_SHORT, &inner);
    MPI_Type_create_hvector(4, 2, 100, inner, &outer);
    MPI_Type_free(&inner);
    MPI_Type_get_envelope(outer, &numbers[0], &numbers[1], &numbers[2], &numbers[3]);
    CHECK(numbers[0] == 2 && numbers[1] == 1 && numbers[2] == 1 && numbers[3] == MPI_COMBINER_HVECTOR);
    MPI_Type_get_contents(outer, 2, 1, 1, numbers, &stride, &inner);
    CHECK(numbers[0] == 4 && numbers[1] == 2 && stride == 100);
    MPI_Type_free(&outer);
    check_bounds(inner, 6, 0, 6);
    MPI_Type_free(&inner);
}

static void sizes_beyond_an_int(void)
{
    MPI_Datatype type;
    int bytes = 0;
    MPI_Type_match_size(MPI_TYPECLASS_REAL, 8, &type);
    MPI_Type_contiguous(1 << 30, type, &type);
    MPI_Type_size(type, &bytes);
    CHECK(bytes == MPI_UNDEFINED);
    check_bounds(type, (MPI_Count)1 << 33, 0, (MPI_Count)1 << 33);
    MPI_Type_free(&type);
}

int main(void)
{
    begin();
    markers_set_the_bounds();
    pack_from_absolute_addresses();
    parts_of_an_array(MPI_ORDER_C);
    parts_of_an_array(MPI_ORDER_FORTRAN);
    contents_outlive_their_handles();
    sizes_beyond_an_int();
    return end();
}
