#include "shelf.h"

static MPI_Comm own;
static MPI_File file;
static int rank, size, rows;

void shelf_open(MPI_Comm comm, MPI_Info info, const char *path)
{
    MPI_Comm_dup(comm, &own);
    MPI_Comm_rank(own, &rank);
    MPI_Comm_size(own, &size);
    MPI_File_open(own, path, MPI_MODE_CREATE | MPI_MODE_WRONLY, info, &file);
}

void shelf_add_row(const void *value, MPI_Datatype type)
{
    int bytes = 0;
    MPI_Type_size(type, &bytes);
    MPI_File_write_at_all(file, ((MPI_Offset)rows * size + rank) * bytes, value, 1, type, MPI_STATUS_IGNORE);
    rows++;
}

int shelf_close(void)
{
    MPI_File_close(&file);
    MPI_Comm_free(&own);
    return rows;
}
