/* Random views, against a list of the integers that each holds. The file's bytes are read back with stdio. Ranks: 2 3
 */
#include "check.h"

#include <stdlib.h>
#include <string.h>

enum { MOST = 4096, TILES = 3, ROUNDS = 40 };

/* Places and extents count integers. */
struct shape {
    MPI_Datatype type;
    int extent, count;
    int places[MOST];
};

static void add_copies(struct shape *shape, const struct shape *inner, int first, int copies)
{
    for (int i = 0; i < copies * inner->count; i++)
        shape->places[shape->count++] = (first + i / inner->count) * inner->extent + inner->places[i % inner->count];
}

/* Each level has from 1 to 6 of 8 slots, and is resized to all 8. The widest gaps are beyond what we merge. */
static void make_shape(struct shape *shape, int depth)
{
    if (depth == 0) {
        *shape = (struct shape){.extent = random_below(8) == 0 ? 1500 : 1, .count = 1};
        MPI_Type_create_resized(MPI_INT, 0, 4 * shape->extent, &shape->type);
        return;
    }
    struct shape inner;
    make_shape(&inner, depth - 1);
    *shape = (struct shape){.extent = 8 * inner.extent};
    int length = 1 + random_below(3);
    int start = random_below(2);
    /* MPICH's files misplace the data of an empty block, and of a distributed array within another type. */
    int other = UNDER_SMPI ? random_below(3) : 1 + random_below(2);
    MPI_Datatype plain;
    switch (random_below(UNDER_SMPI ? 4 : 3)) {
    case 0:
        MPI_Type_vector(2, length, length + other, inner.type, &plain);
        add_copies(shape, &inner, 0, length);
        add_copies(shape, &inner, length + other, length);
        break;
    case 1:
        MPI_Type_indexed(2, (int[]){length, other}, (int[]){start, 4 + start}, inner.type, &plain);
        add_copies(shape, &inner, start, length);
        add_copies(shape, &inner, 4 + start, other);
        break;
    case 2:
        MPI_Type_create_subarray(2, (int[]){2, 4}, (int[]){2, length}, (int[]){0, start}, MPI_ORDER_C, inner.type,
                                 &plain);
        add_copies(shape, &inner, start, length);
        add_copies(shape, &inner, 4 + start, length);
        break;
    default:
        MPI_Type_create_darray(2, start, 1, (int[]){8}, (int[]){MPI_DISTRIBUTE_CYCLIC}, &length, (int[]){2},
                               MPI_ORDER_C, inner.type, &plain);
        for (int slot = 0; slot < 8; slot++)
            add_copies(shape, &inner, slot, slot / length % 2 == start);
    }
    MPI_Type_create_resized(plain, 0, 4 * shape->extent, &shape->type);
    MPI_Type_free(&plain);
    MPI_Type_free(&inner.type);
}

static void access_somehow(MPI_File file, int writes, int offset, int *data, int count, MPI_Datatype type)
{
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Status status;
    OK(MPI_File_seek(file, offset, MPI_SEEK_SET));
    switch (2 * random_below(4) + writes) {
    case 0:
        OK(MPI_File_read_at(file, offset, data, count, type, &status));
        break;
    case 1:
        OK(MPI_File_write_at(file, offset, data, count, type, &status));
        break;
    case 2:
        OK(MPI_File_read_all(file, data, count, type, &status));
        break;
    case 3:
        OK(MPI_File_write_all(file, data, count, type, &status));
        break;
    case 4:
        OK(MPI_File_iread(file, data, count, type, &request));
        break;
    case 5:
        OK(MPI_File_iwrite(file, data, count, type, &request));
        break;
    case 6:
        OK(MPI_File_iread_at_all(file, offset, data, count, type, &request));
        break;
    default:
        OK(MPI_File_iwrite_at_all(file, offset, data, count, type, &request));
    }
    OK(MPI_Wait(&request, MPI_STATUS_IGNORE));
}

/* The ranks take turns in the file, a shape at a time. */
static int place_of(const struct shape *shape, int owner, int index)
{
    return (index / shape->count * size + owner) * shape->extent + shape->places[index % shape->count];
}

static void compare_file(const struct shape *shape, int offset, int count)
{
    size_t length = (size_t)TILES * size * shape->extent;
    int *expected = calloc(length, sizeof(int));
    int *found = calloc(length, sizeof(int));
    for (int owner = 0; owner < size; owner++)
        for (int i = 0; i < count; i++)
            expected[place_of(shape, owner, offset + i)] = 1 + i * size + owner;
    FILE *stream = fopen("viewed", "rb");
    CHECK(fread(found, sizeof(int), length, stream) == length && memcmp(found, expected, length * sizeof(int)) == 0);
    fclose(stream);
    free(expected);
    free(found);
}

static void try_shape(MPI_File file, const struct shape *shape)
{
    static int data[2 * TILES * MOST];
    MPI_Datatype filetype, item;
    MPI_Type_create_resized(shape->type, 0, 4L * size * shape->extent, &filetype);
    int step = 1 + random_below(2);
    MPI_Type_create_resized(MPI_INT, 0, 4L * step, &item);
    MPI_Type_commit(&filetype);
    MPI_Type_commit(&item);
    OK(MPI_File_set_size(file, 0));
    OK(MPI_File_set_size(file, 4L * TILES * size * shape->extent));
    OK(MPI_File_set_view(file, 4L * rank * shape->extent, MPI_INT, filetype, "native", MPI_INFO_NULL));
    MPI_Type_free(&filetype);

    int offset = random_below(2 * shape->count);
    int count = 1 + random_below(TILES * shape->count - offset);
    MPI_Offset bytes = 0;
    OK(MPI_File_get_byte_offset(file, offset, &bytes));
    CHECK(bytes == 4L * place_of(shape, rank, offset));
    for (int i = 0; i < count; i++)
        data[i * step] = 1 + i * size + rank;
    access_somehow(file, 1, offset, data, count, item);
    MPI_Barrier(MPI_COMM_WORLD);
    compare_file(shape, offset, count);
    memset(data, 0, sizeof data);
    access_somehow(file, 0, offset, data, count, item);
    for (int i = 0; i < count * step; i++)
        CHECK(data[i] == (i % step == 0 ? 1 + i / step * size + rank : 0));
    OK(MPI_File_seek(file, 0, MPI_SEEK_END));
    OK(MPI_File_get_position(file, &bytes));
    CHECK(!UNDER_SMPI || bytes == TILES * shape->count);
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Type_free(&item);
}

/* A list of its 2^40 blocks would not fit in memory. */
static void huge_view(MPI_File file)
{
    MPI_Datatype sparse;
    MPI_Type_vector_c(1L << 40, 1, 3, MPI_INT, &sparse);
    MPI_Type_commit(&sparse);
    OK(MPI_File_set_view(file, 8, MPI_INT, sparse, "native", MPI_INFO_NULL));
    MPI_Offset bytes = 0;
    OK(MPI_File_get_byte_offset(file, 1L << 39, &bytes));
    CHECK(bytes == 8 + 12 * (1L << 39));
    MPI_Type_free(&sparse);
}

int main(void)
{
    begin();
    MPI_File file;
    OK(MPI_File_open(MPI_COMM_WORLD, "viewed", MPI_MODE_CREATE | MPI_MODE_RDWR | MPI_MODE_DELETE_ON_CLOSE,
                     MPI_INFO_NULL, &file));
    for (int round = 0; round < ROUNDS; round++) {
        struct shape shape;
        make_shape(&shape, 1 + random_below(3));
        if (shape.extent < 20000)
            try_shape(file, &shape);
        MPI_Type_free(&shape.type);
    }
    if (UNDER_SMPI)
        huge_view(file);
    OK(MPI_File_close(&file));
    return end();
}
