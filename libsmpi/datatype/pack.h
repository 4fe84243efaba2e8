/* libsmpi/datatype/pack.h: moves the data of spans. Packed data is the bytes of the basic elements, in order.
 * Each function moves the first `bytes` of data, which the spans must hold. */
#ifndef LIBSMPI_DATATYPE_PACK_H
#define LIBSMPI_DATATYPE_PACK_H

#include "collectives/schedule.h"

void span_pack(struct span from, char *packed, size_t bytes);
void span_unpack(const char *packed, struct span to, size_t bytes);
void span_copy(struct span from, struct span to, size_t bytes);

#endif
