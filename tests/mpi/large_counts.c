/* The calls that end in _c, and sizes above 2^31, whose memory is mapped but hardly touched. Ranks: 2 1 3 */
#define LARGE_COUNTS
#include "trials.h"

#include <sys/mman.h>

#define BIG ((MPI_Count)5 << 30)

/* A type of chars, with the arguments that decoding must give back, in the standard's order. */
struct recipe {
    int combiner;
    MPI_Count size, extent;
    int count_count, integer_count;
    MPI_Count counts[6];
    int integers[7];
};

static const struct recipe RECIPES[] = {
    {MPI_COMBINER_CONTIGUOUS, BIG, BIG, 1, 0, {BIG}, {0}},
    {MPI_COMBINER_VECTOR, 2 * BIG, 3 * BIG, 3, 0, {2, BIG, 2 * BIG}, {0}},
    {MPI_COMBINER_HVECTOR, BIG, 2 * BIG - 1, 3, 0, {BIG, 1, 2}, {0}},
    {MPI_COMBINER_INDEXED, BIG + 1, 2 * BIG + 1, 5, 0, {2, BIG, 1, 0, 2 * BIG}, {0}},
    {MPI_COMBINER_HINDEXED, BIG + 1, 2 * BIG, 5, 0, {2, 1, BIG, 0, BIG}, {0}},
    {MPI_COMBINER_INDEXED_BLOCK, 2 * BIG, 3 * BIG, 4, 0, {2, BIG, 2 * BIG, 0}, {0}},
    {MPI_COMBINER_HINDEXED_BLOCK, 6, BIG + 3, 4, 0, {2, 3, 0, BIG}, {0}},
    {MPI_COMBINER_STRUCT, BIG, BIG, 3, 0, {1, BIG, BIG}, {0}},
    {MPI_COMBINER_RESIZED, 1, BIG, 2, 0, {-BIG, BIG}, {0}},
    {MPI_COMBINER_SUBARRAY, 2 * BIG, 8 * BIG, 6, 2, {4, 2 * BIG, 2, BIG, 1, BIG}, {2, MPI_ORDER_C}},
    {MPI_COMBINER_DARRAY,
     BIG,
     2 * BIG,
     1,
     7,
     {2 * BIG},
     {2, 1, 1, MPI_DISTRIBUTE_BLOCK, MPI_DISTRIBUTE_DFLT_DARG, 2, MPI_ORDER_C}},
};

static int make(const struct recipe *recipe, MPI_Datatype *type)
{
    const MPI_Count *c = recipe->counts;
    const int *i = recipe->integers;
    switch (recipe->combiner) {
    case MPI_COMBINER_CONTIGUOUS:
        return MPI_Type_contiguous_c(c[0], MPI_CHAR, type);
    case MPI_COMBINER_VECTOR:
        return MPI_Type_vector_c(c[0], c[1], c[2], MPI_CHAR, type);
    case MPI_COMBINER_HVECTOR:
        return MPI_Type_create_hvector_c(c[0], c[1], c[2], MPI_CHAR, type);
    case MPI_COMBINER_INDEXED:
        return MPI_Type_indexed_c(c[0], &c[1], &c[3], MPI_CHAR, type);
    case MPI_COMBINER_HINDEXED:
        return MPI_Type_create_hindexed_c(c[0], &c[1], &c[3], MPI_CHAR, type);
    case MPI_COMBINER_INDEXED_BLOCK:
        return MPI_Type_create_indexed_block_c(c[0], c[1], &c[2], MPI_CHAR, type);
    case MPI_COMBINER_HINDEXED_BLOCK:
        return MPI_Type_create_hindexed_block_c(c[0], c[1], &c[2], MPI_CHAR, type);
    case MPI_COMBINER_STRUCT:
        return MPI_Type_create_struct_c(c[0], &c[1], &c[2], (MPI_Datatype[]){MPI_CHAR}, type);
    case MPI_COMBINER_RESIZED:
        return MPI_Type_create_resized_c(MPI_CHAR, c[0], c[1], type);
    case MPI_COMBINER_SUBARRAY:
        return MPI_Type_create_subarray_c(i[0], &c[0], &c[2], &c[4], i[1], MPI_CHAR, type);
    default:
        return MPI_Type_create_darray_c(i[0], i[1], i[2], c, &i[3], &i[4], &i[5], i[6], MPI_CHAR, type);
    }
}

static void check_recipe(const struct recipe *recipe)
{
    MPI_Datatype type;
    struct recipe found = {0};
    int narrow = 0;
    CHECK(make(recipe, &type) == MPI_SUCCESS);
    MPI_Type_size_c(type, &found.size);
    MPI_Type_get_extent_c(type, &(MPI_Count){0}, &found.extent);
    MPI_Type_size(type, &narrow);
    CHECK(found.size == recipe->size && found.extent == recipe->extent);
    CHECK(narrow == (recipe->size < BIG ? recipe->size : MPI_UNDEFINED));
    MPI_Count lengths[4];
    MPI_Datatype ingredient = MPI_DATATYPE_NULL;
    MPI_Type_get_envelope_c(type, &lengths[0], &lengths[1], &lengths[2], &lengths[3], &found.combiner);
    CHECK(found.combiner == recipe->combiner && lengths[0] == recipe->integer_count && lengths[1] == 0);
    CHECK(lengths[2] == recipe->count_count && lengths[3] == 1);
    MPI_Type_get_contents_c(type, lengths[0], 0, lengths[2], 1, found.integers, NULL, found.counts, &ingredient);
    CHECK(memcmp(found.counts, recipe->counts, sizeof found.counts) == 0 && ingredient == MPI_CHAR);
    CHECK(memcmp(found.integers, recipe->integers, sizeof found.integers) == 0);
    MPI_Type_free(&type);
}

static void check_counts(const MPI_Status *status)
{
    MPI_Count count = 0;
    int narrow = 0;
    CHECK(MPI_Get_count_c(status, MPI_CHAR, &count) == MPI_SUCCESS && count == BIG);
    CHECK(MPI_Get_elements_c(status, MPI_SHORT, &count) == MPI_SUCCESS && count == BIG / 2);
    CHECK(MPI_Get_count(status, MPI_CHAR, &narrow) == MPI_SUCCESS && narrow == MPI_UNDEFINED);
    CHECK(MPI_Get_count(status, MPI_DOUBLE, &narrow) == MPI_SUCCESS && narrow == BIG / 8);
}

/* A receive may have far more room than its message needs. */
static void check_transfers(char *vast)
{
    MPI_Status status;
    MPI_Request request;
    MPI_Count count = 0;
    MPI_Irecv_c(vast, BIG, MPI_CHAR, (rank + size - 1) % size, 0, MPI_COMM_WORLD, &request);
    MPI_Ssend_c("abc", 4, MPI_CHAR, (rank + 1) % size, 0, MPI_COMM_WORLD);
    MPI_Wait(&request, &status);
    CHECK(MPI_Get_count_c(&status, MPI_CHAR, &count) == MPI_SUCCESS && count == 4 && strcmp(vast, "abc") == 0);
    MPI_Status_set_elements_x(&status, MPI_CHAR, BIG);
    check_counts(&status);
    if (UNDER_SMPI) { /* MPICH cannot cancel a send */
        MPI_Issend_c(vast, BIG, MPI_CHAR, 0, 0, MPI_COMM_SELF, &request);
        MPI_Probe(0, 0, MPI_COMM_SELF, &status);
        check_counts(&status);
        MPI_Cancel(&request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

static void check_packing(char *vast)
{
    MPI_Count bytes = 0;
    MPI_Count position = BIG;
    int value = 0;
    CHECK(MPI_Pack_size_c(BIG, MPI_INT, MPI_COMM_WORLD, &bytes) == MPI_SUCCESS && bytes >= 4 * BIG);
    MPI_Pack_c(&size, 1, MPI_INT, vast, 2 * BIG, &position, MPI_COMM_WORLD);
    CHECK(position == BIG + 4);
    position = BIG;
    MPI_Unpack_c(vast, 2 * BIG, &position, &value, 1, MPI_INT, MPI_COMM_WORLD);
    CHECK(position == BIG + 4 && value == size);
    MPI_Pack_external_c("external32", &(int){0x01020304}, 1, MPI_INT, vast, 2 * BIG, &position);
    CHECK(position == BIG + 8 && memcmp(vast + BIG + 4, "\1\2\3\4", 4) == 0);
}

/* Blocks lie BIG apart, by their displacements or by the extent of their type. */
static void check_far_blocks(char *vast)
{
    MPI_Count ones[MOST_RANKS];
    MPI_Aint places[MOST_RANKS];
    for (int i = 0; i < size; i++) {
        ones[i] = 1;
        places[i] = i * BIG;
    }
    MPI_Datatype far;
    MPI_Type_create_resized_c(MPI_CHAR, 0, BIG, &far);
    MPI_Type_commit(&far);
    char letter = (char)('a' + rank);
    MPI_Allgatherv_c(&letter, 1, MPI_CHAR, vast, ones, places, MPI_CHAR, MPI_COMM_WORLD);
    MPI_Alltoall_c(vast, 1, far, vast + 1, 1, far, MPI_COMM_WORLD);
    for (int i = 0; i < size; i++)
        CHECK(vast[i * BIG] == 'a' + i && vast[i * BIG + 1] == letter);
    MPI_Type_free(&far);
}

int main(void)
{
    begin();
    for (size_t i = 0; i < COUNT_OF(RECIPES); i++)
        check_recipe(&RECIPES[i]);
    for (enum operation operation = 0; operation < OPERATIONS; operation++)
        for (enum manner manner = 0; manner < MANNERS; manner++)
            run_trial((struct trial){.operation = operation, .manner = manner, .block = SMALL, .root = size - 1},
                      MPI_COMM_WORLD);
    char *vast = mmap(NULL, (size_t)(size + 1) * BIG, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(vast != MAP_FAILED);
    check_transfers(vast);
    check_packing(vast);
    check_far_blocks(vast);
    return end();
}
