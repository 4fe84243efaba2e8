/* libsmpi/p2p/status.h: the hidden fields of MPI_Status. */
#ifndef LIBSMPI_P2P_STATUS_H
#define LIBSMPI_P2P_STATUS_H

#include "libsmpi/api/mpi.h"
#include "libsmpi/match/mailbox.h"

#include <string.h>

#define STATUS_EMPTY ((struct envelope){0, MPI_ANY_SOURCE, MPI_ANY_TAG})
#define STATUS_OF_NO_RANK ((struct envelope){0, MPI_PROC_NULL, MPI_ANY_TAG})

enum { STATUS_BYTES = 0, STATUS_CANCELLED = 2 }; /* positions in MPI_internal */

static inline void status_set_bytes(MPI_Status *status, size_t bytes)
{
    memcpy(&status->MPI_internal[STATUS_BYTES], &bytes, sizeof bytes);
}

static inline void status_set_cancelled(MPI_Status *status, bool cancelled)
{
    status->MPI_internal[STATUS_CANCELLED] = cancelled;
}

/* MPI_ERROR is left alone, as the standard asks of the calls that return one status. */
static inline void status_fill(MPI_Status *status, struct envelope envelope, size_t bytes)
{
    if (status == MPI_STATUS_IGNORE)
        return;
    status->MPI_SOURCE = envelope.source;
    status->MPI_TAG = envelope.tag;
    status_set_bytes(status, bytes);
    status_set_cancelled(status, false);
}

/* For a request that is null or inactive. */
static inline void status_clear(MPI_Status *status)
{
    status_fill(status, STATUS_EMPTY, 0);
    if (status != MPI_STATUS_IGNORE)
        status->MPI_ERROR = MPI_SUCCESS;
}

#endif
