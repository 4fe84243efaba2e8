/* libsmpi/check/signature.h: compares the basic types of which two spans are made. */
#ifndef LIBSMPI_CHECK_SIGNATURE_H
#define LIBSMPI_CHECK_SIGNATURE_H

#include "collectives/schedule.h"

struct signature_difference {
    size_t position;            /* in bytes of data */
    const char *first, *second; /* the names of the two types there */
};

/* Looks at the first `bytes` of data, which both must hold. MPI_BYTE and MPI_PACKED match anything. */
bool signatures_differ(struct span first, struct span second, size_t bytes, struct signature_difference *difference);

#endif
