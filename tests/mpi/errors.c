/* Error classes, and which handler gets them. The world's stays fatal throughout. Ranks: 1 3 */
#include "check.h"

#include <string.h>

static int last_class;

static void note_error(MPI_Comm *comm, int *code, ...)
{
    CHECK(*comm != MPI_COMM_WORLD);
    MPI_Error_class(*code, &last_class);
}

#define FAILS(call, error_class) CHECK((last_class = 0, call) != MPI_SUCCESS && last_class == (error_class))

static void misuse(MPI_Comm comm)
{
    int data[2] = {0};
    MPI_Request request;
    FAILS(MPI_Send(data, -1, MPI_INT, 0, 0, comm), MPI_ERR_COUNT);
    FAILS(MPI_Send(data, 1, MPI_INT, size, 0, comm), MPI_ERR_RANK);
    FAILS(MPI_Send(data, 1, MPI_INT, 0, MPI_ANY_TAG, comm), MPI_ERR_TAG);
    FAILS(MPI_Send(data, 1, MPI_DATATYPE_NULL, 0, 0, comm), MPI_ERR_TYPE);
    FAILS(MPI_Bcast(data, 1, MPI_INT, size, comm), MPI_ERR_ROOT);
    FAILS(MPI_Allreduce(data, data + 1, 1, MPI_FLOAT, MPI_BXOR, comm), MPI_ERR_OP);
    FAILS(MPI_Cartdim_get(comm, data), MPI_ERR_TOPOLOGY);
    /* MPICH 4.0 gives the errors of a request to the world. */
    if (!UNDER_SMPI)
        return;
    MPI_Irecv(data, 1, MPI_INT, rank, 0, comm, &request);
    MPI_Send((int[]){1, 2}, 2, MPI_INT, rank, 0, comm);
    FAILS(MPI_Wait(&request, MPI_STATUS_IGNORE), MPI_ERR_TRUNCATE);
    CHECK(data[1] == 0);
    MPI_Bsend_init(data, 1, MPI_INT, rank, 0, comm, &request);
    FAILS(MPI_Start(&request), MPI_ERR_BUFFER);
    MPI_Request_free(&request);
}

static void raise_own_error(MPI_Comm comm)
{
    char text[MPI_MAX_ERROR_STRING];
    int error_class = 0;
    int code = 0;
    int length = 0;
    MPI_Add_error_class(&error_class);
    MPI_Add_error_code(error_class, &code);
    MPI_Add_error_string(code, "ours");
    MPI_Error_string(code, text, &length);
    MPI_Comm_call_errhandler(comm, code);
    CHECK(last_class == error_class && length == 4 && strcmp(text, "ours") == 0);
}

int main(void)
{
    MPI_Comm comm;
    MPI_Errhandler handler;
    begin();
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    MPI_Errhandler_get(comm, &handler);
    CHECK(handler == MPI_ERRORS_ARE_FATAL);
    MPI_Comm_create_errhandler(note_error, &handler);
    MPI_Comm_set_errhandler(comm, handler);
    MPI_Errhandler_free(&handler);
    misuse(comm);
    MPI_Errhandler_create(note_error, &handler);
    MPI_Errhandler_set(comm, handler);
    MPI_Errhandler_free(&handler);
    raise_own_error(comm);
    MPI_Comm_get_errhandler(comm, &handler);
    CHECK(handler != MPI_ERRORS_ARE_FATAL);
    MPI_Errhandler_free(&handler);
    MPI_Comm_free(&comm);
    return end();
}
