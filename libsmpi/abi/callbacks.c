/* What libsmpi needs to call back a program of another interface: see object/dialect.h. */
#include "libsmpi/abi/values.h"

static struct layer *layer_of(const struct dialect *dialect)
{
    return CONTAINER_OF(dialect, struct layer, dialect);
}

static void *show_handle(const struct dialect *dialect, void *handle, bool in_fortran)
{
    bool is_file = handle == MPI_FILE_NULL || object_behind(handle, OBJECT_FILE);
    word ours = in_fortran ? (word)handle_to_fortran(handle) : (word)handle;
    return (void *)handle_to_theirs(layer_of(dialect), rank_current(), is_file ? HANDLE_FILE : HANDLE_COMM, ours,
                                    in_fortran);
}

static int show_error(const struct dialect *dialect, int code)
{
    return number_turned(layer_of(dialect), FAMILY_ERROR, code, TO_THEIRS);
}

static int read_error(const struct dialect *dialect, int code)
{
    return number_turned(layer_of(dialect), FAMILY_ERROR, code, TO_OURS);
}

static void show_status(const struct dialect *dialect, MPI_Status *status)
{
    MPI_Status ours = *status;
    status_to_theirs(layer_of(dialect), &ours, (int *)status);
}

static void read_status(const struct dialect *dialect, MPI_Status *status)
{
    MPI_Status theirs = *status;
    status_to_ours(layer_of(dialect), (const int *)&theirs, status);
}

void layer_prepare_dialect(struct layer *layer)
{
    layer->dialect.show_handle = show_handle;
    layer->dialect.show_error = show_error;
    layer->dialect.read_error = read_error;
    layer->dialect.show_status = show_status;
    layer->dialect.read_status = read_status;
}
