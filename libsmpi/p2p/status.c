#include "libsmpi/p2p/status.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/amount.h"

static size_t bytes_of(const MPI_Status *status)
{
    size_t bytes = 0;
    memcpy(&bytes, &status->MPI_internal[STATUS_BYTES], sizeof bytes);
    return bytes;
}

int mpi_get_count(const MPI_Status *status, struct datatype *datatype, MPI_Count *count)
{
    size_t bytes = bytes_of(status);
    size_t size = datatype->layout.size;
    if (size == 0)
        *count = bytes == 0 ? 0 : MPI_UNDEFINED;
    else
        *count = bytes % size == 0 ? (MPI_Count)(bytes / size) : MPI_UNDEFINED;
    return MPI_SUCCESS;
}

int mpi_get_elements(const MPI_Status *status, struct datatype *datatype, MPI_Count *count)
{
    struct amount whole = amount_within(datatype, IN_BYTES, bytes_of(status));
    *count = whole.in[IN_BYTES] == bytes_of(status) ? (MPI_Count)whole.in[IN_ELEMENTS] : MPI_UNDEFINED;
    return MPI_SUCCESS;
}

int mpi_status_set_elements(MPI_Status *status, struct datatype *datatype, MPI_Count count)
{
    status_set_bytes(status, amount_within(datatype, IN_ELEMENTS, (size_t)count).in[IN_BYTES]);
    return MPI_SUCCESS;
}

int mpi_status_set_cancelled(MPI_Status *status, int flag)
{
    status_set_cancelled(status, flag);
    return MPI_SUCCESS;
}

int mpi_test_cancelled(const MPI_Status *status, int *flag)
{
    *flag = status->MPI_internal[STATUS_CANCELLED];
    return MPI_SUCCESS;
}

int mpi_status_get_source(const MPI_Status *status, int *source)
{
    *source = status->MPI_SOURCE;
    return MPI_SUCCESS;
}

int mpi_status_set_source(MPI_Status *status, int source)
{
    status->MPI_SOURCE = source;
    return MPI_SUCCESS;
}

int mpi_status_get_tag(const MPI_Status *status, int *tag)
{
    *tag = status->MPI_TAG;
    return MPI_SUCCESS;
}

int mpi_status_set_tag(MPI_Status *status, int tag)
{
    status->MPI_TAG = tag;
    return MPI_SUCCESS;
}

int mpi_status_get_error(const MPI_Status *status, int *error)
{
    *error = status->MPI_ERROR;
    return MPI_SUCCESS;
}

int mpi_status_set_error(MPI_Status *status, int error)
{
    status->MPI_ERROR = error;
    return MPI_SUCCESS;
}
