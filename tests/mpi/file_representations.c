/* external32 in files, and a representation of the program's own. Ranks: 1 */
#include "check.h"

#include <string.h>

static void check_bytes(MPI_File file, const char *expected, int bytes)
{
    char found[64];
    MPI_Status status;
    int count = 0;
    OK(MPI_File_set_view(file, 0, MPI_BYTE, MPI_BYTE, "native", MPI_INFO_NULL));
    OK(MPI_File_read(file, found, sizeof found, MPI_BYTE, &status));
    MPI_Get_count(&status, MPI_BYTE, &count);
    CHECK(count == bytes && memcmp(found, expected, bytes) == 0);
    OK(MPI_File_set_size(file, 0));
}

static void external_integers(MPI_File file)
{
    int back[2] = {0};
    OK(MPI_File_set_view(file, 0, MPI_INT, MPI_INT, "external32", MPI_INFO_NULL));
    OK(MPI_File_write(file, (int[]){1, 0x02030405}, 2, MPI_INT, MPI_STATUS_IGNORE));
    OK(MPI_File_read_at(file, 0, back, 2, MPI_INT, MPI_STATUS_IGNORE));
    CHECK(back[0] == 1 && back[1] == 0x02030405);
    check_bytes(file, "\0\0\0\1\2\3\4\5", 8);
}

/* A long has 4 bytes in the file, so a stride in elements shrinks; one in bytes stays. */
static void external_longs(MPI_File file)
{
    MPI_Datatype by_elements, by_bytes, part;
    MPI_Type_vector(2, 1, 2, MPI_LONG, &by_elements);
    MPI_Type_create_hvector(2, 1, 16, MPI_LONG, &by_bytes);
    MPI_Type_create_subarray(2, (int[]){3, 5}, (int[]){2, 2}, (int[]){1, 1}, MPI_ORDER_C, MPI_LONG, &part);
    MPI_Type_commit(&by_elements);
    OK(MPI_File_set_view(file, 0, MPI_LONG, by_elements, "external32", MPI_INFO_NULL));
    const MPI_Datatype types[] = {by_elements, by_bytes, part, MPI_SHORT_INT};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        MPI_Aint extent = 0;
        OK(MPI_File_get_type_extent(file, types[i], &extent));
        CHECK(extent == ((MPI_Aint[]){12, 20, 60, 6})[i]);
    }
    long back[4] = {0, 0, 0, 9};
    MPI_Status status;
    int count = 0;
    OK(MPI_File_write(file, (long[]){1, -2, 3}, 3, MPI_LONG, MPI_STATUS_IGNORE));
    OK(MPI_File_read_at(file, 0, back, 4, MPI_LONG, &status));
    MPI_Get_count(&status, MPI_LONG, &count);
    CHECK(count == 3 && back[1] == -2 && back[2] == 3 && back[3] == 9);
    check_bytes(file, "\0\0\0\1\0\0\0\0\xff\xff\xff\xfe\0\0\0\3", 16);
    MPI_Type_free(&by_elements);
    MPI_Type_free(&by_bytes);
    MPI_Type_free(&part);
}

/* The representation "letters" keeps an int as one letter, counting from the one in `state`. */
static int one_byte(MPI_Datatype type, MPI_Aint *extent, void *state)
{
    (void)state;
    *extent = 1;
    return type == MPI_INT ? MPI_SUCCESS : MPI_ERR_TYPE;
}

static int to_letters(void *memory, MPI_Datatype type, int count, void *letters, MPI_Offset position, void *state)
{
    for (int i = 0; i < count; i++)
        ((char *)letters)[i] = (char)(*(char *)state + ((int *)memory)[position + i]);
    return type == MPI_INT ? MPI_SUCCESS : MPI_ERR_TYPE;
}

static int from_letters(void *memory, MPI_Datatype type, MPI_Count count, void *letters, MPI_Offset position,
                        void *state)
{
    for (int i = 0; i < count; i++)
        ((int *)memory)[position + i] = ((char *)letters)[i] - *(char *)state;
    return type == MPI_INT ? MPI_SUCCESS : MPI_ERR_TYPE;
}

static void registered(MPI_File file)
{
    int back[3] = {0};
    MPI_Request request;
    OK(MPI_Register_datarep("letters", MPI_CONVERSION_FN_NULL, to_letters, one_byte, "a"));
    OK(MPI_Register_datarep_c("capitals", from_letters, MPI_CONVERSION_FN_NULL_C, one_byte, "A"));
    CHECK(MPI_Register_datarep("letters", MPI_CONVERSION_FN_NULL, to_letters, one_byte, "a") == MPI_ERR_DUP_DATAREP);
    OK(MPI_File_set_view(file, 0, MPI_INT, MPI_INT, "letters", MPI_INFO_NULL));
    OK(MPI_File_write(file, (int[]){2, 0, 1}, 3, MPI_INT, MPI_STATUS_IGNORE));
    OK(MPI_File_iread_at(file, 0, back, 3, MPI_INT, &request));
    CHECK(MPI_Wait(&request, MPI_STATUS_IGNORE) == MPI_ERR_CONVERSION);
    CHECK(MPI_File_write(file, back, 1, MPI_FLOAT, MPI_STATUS_IGNORE) == MPI_ERR_CONVERSION);
    OK(MPI_File_set_view(file, 0, MPI_INT, MPI_INT, "capitals", MPI_INFO_NULL));
    OK(MPI_File_iread_at(file, 1, back, 3, MPI_INT, &request));
    OK(MPI_Wait(&request, MPI_STATUS_IGNORE));
    CHECK(back[0] == 'a' - 'A' && back[1] == 'b' - 'A' && back[2] == 0);
    check_bytes(file, "cab", 3);
}

int main(void)
{
    begin();
    MPI_File file;
    OK(MPI_File_open(MPI_COMM_WORLD, "data", MPI_MODE_CREATE | MPI_MODE_RDWR | MPI_MODE_DELETE_ON_CLOSE, MPI_INFO_NULL,
                     &file));
    external_integers(file);
    /* MPICH keeps a filetype's native layout, and takes no conversion function. */
    if (UNDER_SMPI) {
        external_longs(file);
        registered(file);
    }
    OK(MPI_File_close(&file));
    return end();
}
