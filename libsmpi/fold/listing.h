/* libsmpi/fold/listing.h: the arrays as rows for the user. Those that no line tells apart are one row. */
#ifndef LIBSMPI_FOLD_LISTING_H
#define LIBSMPI_FOLD_LISTING_H

#include "libsmpi/fold/arrays.h"

struct row {
    char *title;
    char *handle; /* what -fold-except takes for these arrays, and for as few others as possible */
    size_t largest_bytes;
    double most_bytes;
    bool holds_indexes, is_folded;
};

struct listing {
    ARRAY_OF(struct row *) rows; /* the largest first */
};

/* It is for the end of a run, and is never freed. */
struct listing listing_make(void);

#endif
