/* libsmpi/datatype/external.h: external32, the representation that every MPI can read.
 * Basic elements lie one after the other, big-endian, in sizes that the standard fixes. A long keeps its low 4 bytes
 * and a wchar_t its low 2; a long double becomes IEEE's 16-byte format. */
#ifndef LIBSMPI_DATATYPE_EXTERNAL_H
#define LIBSMPI_DATATYPE_EXTERNAL_H

#include "libsmpi/datatype/datatype.h"

#define EXTERNAL_NAME "external32"

/* Of the data of one element. */
size_t external_size(const struct datatype *type);
void external_pack(struct span from, char *external);
/* Takes the whole basic elements that lie in the first `bytes`. */
void external_unpack(const char *external, size_t bytes, struct span to);

#endif
