/* libsmpi/rma/regions.h: the memory that a rank has attached to a dynamic window. */
#ifndef LIBSMPI_RMA_REGIONS_H
#define LIBSMPI_RMA_REGIONS_H

#include "libsmpi/job/folded.h"

/* All zeros has none; free `list.items` when done. They are in order of address, and do not overlap. */
struct regions {
    ARRAY_OF(struct stretch) list;
    size_t empty_ones; /* which are only counted */
};

/* Each returns false, and changes nothing, if the region overlaps another, or if none starts there. */
bool regions_add(struct regions *regions, size_t start, size_t bytes);
bool regions_remove(struct regions *regions, size_t start);
bool regions_hold(const struct regions *regions, size_t address);

#endif
