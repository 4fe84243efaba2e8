/* Files: modes, sizes, the three kinds of position, the ways to end an access, hints and errors. Ranks: 2 1 5 */
#include "check.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int class_of(int error)
{
    MPI_Error_class(error, &error);
    return error;
}

static int count_of(const MPI_Status *status, MPI_Datatype type)
{
    int count = -1;
    MPI_Get_count(status, type, &count);
    return count;
}

static MPI_File open_integers(const char *name, int amode)
{
    MPI_File file;
    OK(MPI_File_open(MPI_COMM_WORLD, name, amode, MPI_INFO_NULL, &file));
    OK(MPI_File_set_view(file, 0, MPI_INT, MPI_INT, "native", MPI_INFO_NULL));
    return file;
}

static MPI_File open_scratch(void)
{
    return open_integers("scratch", MPI_MODE_CREATE | MPI_MODE_EXCL | MPI_MODE_RDWR | MPI_MODE_DELETE_ON_CLOSE);
}

static void settle(MPI_File file)
{
    OK(MPI_File_sync(file));
    MPI_Barrier(MPI_COMM_WORLD);
    OK(MPI_File_sync(file));
}

static MPI_Offset size_of(MPI_File file)
{
    MPI_Offset bytes = -1;
    OK(MPI_File_get_size(file, &bytes));
    MPI_Barrier(MPI_COMM_WORLD);
    return bytes;
}

static void sizes_and_short_reads(void)
{
    MPI_File file = open_scratch();
    OK(MPI_File_preallocate(file, 40));
    OK(MPI_File_preallocate(file, 8));
    CHECK(size_of(file) == 40);
    OK(MPI_File_set_size(file, 12));
    CHECK(size_of(file) == 12);
    int values[5] = {9, 9, 9, 9, 9};
    MPI_Status status;
    MPI_Offset position = 0;
    OK(MPI_File_seek(file, -2, MPI_SEEK_END));
    OK(MPI_File_read(file, values, 5, MPI_INT, &status));
    OK(MPI_File_get_position(file, &position));
    CHECK(count_of(&status, MPI_INT) == 2 && position == 3 && values[1] == 0 && values[2] == 9);
    OK(MPI_File_read_at_c(file, 1000, values, 5, MPI_INT, &status));
    CHECK(count_of(&status, MPI_INT) == 0);
    OK(MPI_File_close(&file));
    MPI_Barrier(MPI_COMM_WORLD);
    CHECK(file == MPI_FILE_NULL && access("scratch", F_OK) != 0);
}

/* Rank r writes r + 1 copies of r, so its place is after r (r + 1) / 2 others. */
static void ordered_and_split(void)
{
    MPI_File file = open_scratch();
    int values[8];
    for (int i = 0; i <= rank; i++)
        values[i] = rank;
    MPI_Status status;
    OK(MPI_File_write_ordered_begin(file, values, rank + 1, MPI_INT));
    OK(MPI_File_write_ordered_end(file, values, &status));
    CHECK(count_of(&status, MPI_INT) == rank + 1);
    settle(file);
    MPI_Offset position = 0;
    OK(MPI_File_get_position_shared(file, &position));
    CHECK(position == size * (size + 1) / 2);
    int first = -1;
    OK(MPI_File_read_at_all_begin(file, rank * (rank + 1) / 2, &first, 1, MPI_INT));
    CHECK(MPI_File_read_all_begin(file, &first, 1, MPI_INT) != MPI_SUCCESS);
    OK(MPI_File_read_at_all_end(file, &first, &status));
    CHECK(first == rank && MPI_File_read_at_all_end(file, &first, &status) != MPI_SUCCESS);
    OK(MPI_File_seek_shared(file, -position, MPI_SEEK_CUR));
    memset(values, -1, sizeof values);
    OK(MPI_File_read_ordered(file, values, rank + 1, MPI_INT, &status));
    CHECK(values[0] == rank && values[rank] == rank);
    OK(MPI_File_close(&file));
}

static void shared_pointer_gives_each_its_own_place(void)
{
    MPI_File file = open_scratch();
    OK(MPI_File_set_atomicity(file, 1));
    int bit = 1 << rank;
    MPI_Request request;
    OK(MPI_File_write_shared(file, &bit, 1, MPI_INT, MPI_STATUS_IGNORE));
    OK(MPI_File_iwrite_shared(file, &bit, 1, MPI_INT, &request));
    OK(MPI_Wait(&request, MPI_STATUS_IGNORE));
    settle(file);
    OK(MPI_File_seek_shared(file, 0, MPI_SEEK_SET));
    int two[2] = {0, 0};
    OK(MPI_File_read_shared(file, two, 2, MPI_INT, MPI_STATUS_IGNORE));
    int sum = two[0] + two[1];
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    CHECK(sum == 2 * ((1 << size) - 1) && size_of(file) == 8 * size);
    OK(MPI_File_close(&file));
}

static void appending_and_sequential(void)
{
    MPI_File file = open_integers("ufs:journal", MPI_MODE_CREATE | MPI_MODE_WRONLY);
    OK(MPI_File_write_at_all(file, rank, &rank, 1, MPI_INT, MPI_STATUS_IGNORE));
    OK(MPI_File_close(&file));
    MPI_Barrier(MPI_COMM_WORLD);
    OK(MPI_File_open(MPI_COMM_WORLD, "journal", MPI_MODE_WRONLY | MPI_MODE_APPEND | MPI_MODE_SEQUENTIAL, MPI_INFO_NULL,
                     &file));
    OK(MPI_File_write_ordered(file, &rank, 1, MPI_INT, MPI_STATUS_IGNORE));
    CHECK(class_of(MPI_File_seek(file, 0, MPI_SEEK_SET)) == MPI_ERR_UNSUPPORTED_OPERATION);
    OK(MPI_File_set_view(file, MPI_DISPLACEMENT_CURRENT, MPI_INT, MPI_INT, "native", MPI_INFO_NULL));
    MPI_Offset displacement = 0;
    MPI_Datatype etype, filetype;
    char representation[MPI_MAX_DATAREP_STRING];
    OK(MPI_File_get_view(file, &displacement, &etype, &filetype, representation));
    CHECK(displacement == 8 * size && filetype == MPI_INT && strcmp(representation, "native") == 0);
    OK(MPI_File_close(&file));
    MPI_Barrier(MPI_COMM_WORLD);
    if (rank == 0)
        OK(MPI_File_delete("journal", MPI_INFO_NULL));
}

static void names_follow_the_rank(void)
{
    char folder[16];
    snprintf(folder, sizeof folder, "folder%d", rank);
    CHECK(mkdir(folder, 0700) == 0 && chdir(folder) == 0);
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_File file;
    int amode = MPI_MODE_CREATE | MPI_MODE_EXCL | MPI_MODE_WRONLY;
    OK(MPI_File_open(MPI_COMM_SELF, "own", amode, MPI_INFO_NULL, &file));
    CHECK(MPI_File_f2c(MPI_File_c2f(file)) == file);
    OK(MPI_File_close(&file));
    CHECK(class_of(MPI_File_open(MPI_COMM_SELF, "own", amode, MPI_INFO_NULL, &file)) == MPI_ERR_FILE_EXISTS);
    if (UNDER_SMPI && size > 1)
        CHECK(MPI_File_open(MPI_COMM_WORLD, "own", MPI_MODE_RDONLY, MPI_INFO_NULL, &file) == MPI_ERR_NOT_SAME);
    CHECK(unlink("own") == 0 && chdir("..") == 0 && rmdir(folder) == 0);
}

static void hints(void)
{
    MPI_File file = open_scratch();
    MPI_Info info;
    MPI_Info_create(&info);
    MPI_Info_set(info, "cb_buffer_size", "4096");
    OK(MPI_File_set_info(file, info));
    MPI_Info_free(&info);
    OK(MPI_File_get_info(file, &info));
    char value[32];
    int found = 0;
    MPI_Info_get(info, "cb_buffer_size", sizeof value - 1, value, &found);
    CHECK(found && strcmp(value, "4096") == 0);
    MPI_Info_free(&info);
    OK(MPI_File_close(&file));
}

static int last_error;

static void note_error(MPI_File *file, int *error, ...)
{
    (void)file;
    last_error = class_of(*error);
}

static void errors(void)
{
    MPI_File file;
    char text[MPI_MAX_ERROR_STRING];
    int error = MPI_File_open(MPI_COMM_WORLD, "absent", MPI_MODE_RDONLY, MPI_INFO_NULL, &file);
    MPI_Error_string(error, text, &(int){0});
    CHECK(class_of(error) == MPI_ERR_NO_SUCH_FILE && file == MPI_FILE_NULL && (!UNDER_SMPI || strstr(text, "absent")));
    CHECK(class_of(MPI_File_open(MPI_COMM_WORLD, "x", MPI_MODE_RDONLY | MPI_MODE_CREATE, MPI_INFO_NULL, &file)) ==
          MPI_ERR_AMODE);

    MPI_Errhandler handler;
    MPI_File_create_errhandler(note_error, &handler);
    OK(MPI_File_set_errhandler(MPI_FILE_NULL, handler));
    MPI_File_delete("absent", MPI_INFO_NULL);
    CHECK(last_error == MPI_ERR_NO_SUCH_FILE);
    file = open_integers("scratch", MPI_MODE_CREATE | MPI_MODE_WRONLY | MPI_MODE_DELETE_ON_CLOSE);
    MPI_File_read(file, text, 1, MPI_INT, MPI_STATUS_IGNORE);
    CHECK(last_error == MPI_ERR_ACCESS);
    MPI_File_write_at(file, -1, text, 1, MPI_INT, MPI_STATUS_IGNORE);
    CHECK(last_error == MPI_ERR_ARG);
    MPI_File_set_view(file, 0, MPI_INT, MPI_INT, "unheard-of", MPI_INFO_NULL);
    CHECK(last_error == MPI_ERR_UNSUPPORTED_DATAREP);
    MPI_File stale = file;
    OK(MPI_File_close(&file));
    if (UNDER_SMPI)
        CHECK(MPI_File_sync(stale) == MPI_ERR_FILE && last_error == MPI_ERR_FILE);
    OK(MPI_File_set_errhandler(MPI_FILE_NULL, MPI_ERRORS_RETURN));
}

int main(void)
{
    begin();
    sizes_and_short_reads();
    ordered_and_split();
    shared_pointer_gives_each_its_own_place();
    appending_and_sequential();
    names_follow_the_rank();
    hints();
    errors();
    return end();
}
