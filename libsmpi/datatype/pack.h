/* libsmpi/datatype/pack.h: moves the data of spans. Packed data is the bytes of the basic elements, in order.
 * Each function moves the first `bytes` of data, which the spans must hold, and leaves out the folded ones. */
#ifndef LIBSMPI_DATATYPE_PACK_H
#define LIBSMPI_DATATYPE_PACK_H

#include "collectives/schedule.h"
#include "libsmpi/api/mpi.h"
#include "libsmpi/job/folded.h"

void span_pack(struct span from, char *packed, size_t bytes);
void span_unpack(const char *packed, struct span to, size_t bytes);
void span_copy(struct span from, struct span to, size_t bytes);

/* That the program's buffer `name`, of `size` bytes, holds `bytes` more from `position`. Returns an MPI error code. */
int pack_check_room(const char *name, const void *buffer, MPI_Count size, MPI_Count position, size_t bytes);

/* What `test` says of the bytes from the span's lowest to its highest; false if it has none. */
bool span_test_bounds(struct span span, bool (*test)(const void *address, size_t bytes));

static inline bool span_is_folded(struct span span)
{
    return folding_has_begun && span_test_bounds(span, folded_wholly);
}

/* Whether nothing computed from it could mean anything. */
static inline bool span_is_nearly_folded(struct span span)
{
    return folding_has_begun && span_test_bounds(span, folded_nearly);
}

#endif
