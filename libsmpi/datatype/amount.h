/* libsmpi/datatype/amount.h: how many basic elements lie in so many bytes of a type's data, and the reverse. */
#ifndef LIBSMPI_DATATYPE_AMOUNT_H
#define LIBSMPI_DATATYPE_AMOUNT_H

#include "libsmpi/datatype/datatype.h"

/* An amount of data, in bytes and in basic elements. */
enum { IN_BYTES, IN_ELEMENTS, MEASURES };
struct amount {
    size_t in[MEASURES];
};

/* The longest run of whole basic elements, from the start of an array of `type`, that measures at most `goal`. */
struct amount amount_within(const struct datatype *type, int measure, size_t goal);

#endif
