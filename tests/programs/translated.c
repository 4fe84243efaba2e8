/* What a translating layer could get wrong, and that MPI 3.1 is enough to see. It takes 2 ranks.
 * With an argument, it goes wrong in that way. */
#include "../mpi/check.h"

#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void check_ranks_in_results(void)
{
    MPI_Status status = {.MPI_ERROR = 12345};
    MPI_Recv(NULL, 0, MPI_INT, MPI_PROC_NULL, 3, MPI_COMM_WORLD, &status);
    CHECK(status.MPI_SOURCE == MPI_PROC_NULL && status.MPI_TAG == MPI_ANY_TAG && status.MPI_ERROR == 12345);
    int *value, flag, count;
    MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_HOST, &value, &flag);
    CHECK(flag && *value == MPI_PROC_NULL);
    MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_IO, &value, &flag);
    CHECK(flag && *value == MPI_ANY_SOURCE);
    MPI_Count large = (MPI_Count)5 << 32, elements;
    MPI_Status_set_elements_x(&status, MPI_BYTE, large);
    MPI_Status_set_cancelled(&status, 1);
    MPI_Get_elements_x(&status, MPI_BYTE, &elements);
    MPI_Get_count(&status, MPI_DOUBLE, &count);
    MPI_Test_cancelled(&status, &flag);
    CHECK(elements == large && count == MPI_UNDEFINED && flag && status.MPI_ERROR == 12345);
}

/* 19 is what our own interface has for MPI_DISTRIBUTE_DFLT_DARG. Of 100 elements in blocks of 19, the first of two
 * owners has three blocks. */
static void check_contents(void)
{
    int sizes[] = {100, 4}, distributions[] = {MPI_DISTRIBUTE_CYCLIC, MPI_DISTRIBUTE_BLOCK};
    int arguments[] = {19, MPI_DISTRIBUTE_DFLT_DARG}, grid[] = {2, 1}, integers[12], bytes;
    MPI_Datatype type, element;
    MPI_Type_create_darray(2, 0, 2, sizes, distributions, arguments, grid, MPI_ORDER_FORTRAN, MPI_CHAR, &type);
    MPI_Type_size(type, &bytes);
    MPI_Type_get_contents(type, 12, 0, 1, integers, NULL, &element);
    CHECK(bytes == 3 * 19 * 4 && element == MPI_CHAR && integers[11] == MPI_ORDER_FORTRAN);
    CHECK(!memcmp(&integers[5], distributions, sizeof distributions) &&
          !memcmp(&integers[7], arguments, sizeof arguments));
    MPI_Type_free(&type);
}

static void check_texts(void)
{
    struct {
        char text[MPI_MAX_OBJECT_NAME], after;
    } name = {.after = '!'};
    char longer[200] = {0}, library[MPI_MAX_LIBRARY_VERSION_STRING];
    int length, version, subversion;
    MPI_Comm_set_name(MPI_COMM_SELF, memset(longer, 'x', sizeof longer - 1));
    MPI_Comm_get_name(MPI_COMM_SELF, name.text, &length);
    CHECK(length == MPI_MAX_OBJECT_NAME - 1 && name.text[length] == '\0' && name.after == '!');
    MPI_Get_library_version(library, &length);
    CHECK(strncmp(library, "smpi ", 5) == 0 && strstr(library, "simulator") && length == (int)strlen(library));
    MPI_Get_version(&version, &subversion);
    CHECK(version == MPI_VERSION && subversion == MPI_SUBVERSION);
}

static void add_shorts(void *in, void *inout, int *count, MPI_Datatype *type)
{
    CHECK(*type == MPI_SHORT && *count == 1);
    *(short *)inout = (short)(*(short *)inout + *(short *)in);
}

static void check_operation(void)
{
    short sum = (short)(rank + 1);
    MPI_Op op;
    MPI_Op_create(add_shorts, 1, &op);
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_SHORT, op, MPI_COMM_WORLD);
    MPI_Op_free(&op);
    CHECK(sum == 3 && op == MPI_OP_NULL);
}

static jmp_buf escape;
static int error_seen;

static void leave(MPI_Comm *comm, int *error, ...)
{
    error_seen = *comm == MPI_COMM_SELF ? *error : MPI_SUCCESS;
    longjmp(escape, 1);
}

static void check_errors(void)
{
    MPI_Errhandler handler;
    MPI_Comm_create_errhandler(leave, &handler);
    MPI_Comm_set_errhandler(MPI_COMM_SELF, handler);
    if (!setjmp(escape))
        MPI_Bcast(&error_seen, 1, MPI_INT, 7, MPI_COMM_SELF);
    CHECK(error_seen == MPI_ERR_ROOT);
    int added, *last, flag;
    MPI_Add_error_class(&added);
    MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_LASTUSEDCODE, &last, &flag);
    CHECK(added > MPI_ERR_LASTCODE && *last == added);
    if (!setjmp(escape))
        MPI_Comm_call_errhandler(MPI_COMM_SELF, added);
    CHECK(error_seen == added);
    MPI_Comm_set_errhandler(MPI_COMM_SELF, MPI_ERRORS_RETURN);
    MPI_Errhandler_free(&handler);
    /* -4 is MPI_ROOT to us, and to some interfaces no rank at all. */
    CHECK(MPI_Send(NULL, 0, MPI_INT, -4, 0, MPI_COMM_SELF) == MPI_ERR_RANK);
}

static void check_ignored_arguments(void)
{
    MPI_Datatype garbage = (MPI_Datatype)(intptr_t)0x7ead0000;
    int gathered[2] = {rank, 0};
    if (rank == 0)
        MPI_Gather(MPI_IN_PLACE, 0, garbage, gathered, 1, MPI_INT, 0, MPI_COMM_WORLD);
    else
        MPI_Gather(&rank, 1, MPI_INT, NULL, 0, garbage, 0, MPI_COMM_WORLD);
    CHECK(rank != 0 || gathered[1] == 1);
}

/* The buffer is as small as the interface allows. */
static void check_buffered_sends(void)
{
    enum { BYTES = 100000, COUNT = 20, ROOM = COUNT * (BYTES + MPI_BSEND_OVERHEAD) };
    static char buffer[ROOM], data[BYTES];
    void *detached;
    int room;
    MPI_Buffer_attach(buffer, ROOM);
    for (int i = 0; i < COUNT; i++)
        MPI_Bsend(data, BYTES, MPI_CHAR, rank, i, MPI_COMM_WORLD);
    MPI_Request requests[COUNT];
    MPI_Status statuses[COUNT];
    char *received = malloc(COUNT * BYTES);
    for (int i = 0; i < COUNT; i++)
        MPI_Irecv(received + i * BYTES, BYTES, MPI_CHAR, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &requests[i]);
    MPI_Waitall(COUNT, requests, statuses);
    for (int i = 0; i < COUNT; i++)
        CHECK(requests[i] == MPI_REQUEST_NULL && statuses[i].MPI_SOURCE == rank && statuses[i].MPI_TAG == i);
    MPI_Buffer_detach(&detached, &room);
    CHECK(detached == buffer && room == ROOM);
    free(received);
}

static void check_windows_and_files(void)
{
    int *base, *value, flag, mode;
    MPI_Win win;
    MPI_Win_allocate(sizeof *base, 1, MPI_INFO_NULL, MPI_COMM_WORLD, &base, &win);
    MPI_Win_get_attr(win, MPI_WIN_CREATE_FLAVOR, &value, &flag);
    CHECK(flag && *value == MPI_WIN_FLAVOR_ALLOCATE);
    MPI_Win_fence(MPI_MODE_NOPRECEDE | MPI_MODE_NOSTORE, win);
    MPI_Put(&rank, 1, MPI_INT, 1 - rank, 0, 1, MPI_INT, win);
    MPI_Win_fence(MPI_MODE_NOSUCCEED, win);
    CHECK(*base == 1 - rank);
    MPI_Win_free(&win);
    MPI_File file;
    int wanted = MPI_MODE_CREATE | MPI_MODE_RDWR | MPI_MODE_DELETE_ON_CLOSE;
    CHECK(MPI_File_open(MPI_COMM_WORLD, "absent", MPI_MODE_RDONLY, MPI_INFO_NULL, &file) == MPI_ERR_NO_SUCH_FILE);
    CHECK(MPI_File_open(MPI_COMM_WORLD, "scratch", wanted, MPI_INFO_NULL, &file) == MPI_SUCCESS);
    MPI_File_get_amode(MPI_File_f2c(MPI_File_c2f(file)), &mode);
    MPI_File_close(&file);
    CHECK(mode == wanted && file == MPI_FILE_NULL && win == MPI_WIN_NULL);
}

#ifdef MPICH
#define CALL_EXTENSION() MPIX_Comm_revoke(MPI_COMM_WORLD)
#else
int OMPI_Affinity_str(int format, char *, char *, char *);
#define CALL_EXTENSION() OMPI_Affinity_str(0, NULL, NULL, NULL)
#endif

int main(int argc, char **argv)
{
    begin();
    if (argc > 1 && strcmp(argv[1], "extension") == 0)
        CALL_EXTENSION();
    if (argc > 1 && strcmp(argv[1], "deadlock") == 0)
        MPI_Recv(NULL, 0, MPI_INT, 1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); /* It waits here. */
    check_ranks_in_results();
    check_contents();
    check_texts();
    check_operation();
    check_errors();
    check_ignored_arguments();
    check_buffered_sends();
    check_windows_and_files();
    return end();
}
