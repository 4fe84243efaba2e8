/* libsmpi/io/cost.h: the simulated time of one rank's accesses to a file. Each function returns once it has passed. */
#ifndef LIBSMPI_IO_COST_H
#define LIBSMPI_IO_COST_H

#include "libsmpi/io/hints.h"
#include "libsmpi/io/storage.h"

/* What an access touches: `bytes` in so many separate pieces, between two offsets. */
struct footprint {
    int64_t first, end;
    double bytes, pieces;
};

/* One tiny access to the file's first disk: to open it, to lock it, to move its shared pointer... */
void cost_visit(struct rank *self, const struct striping *striping);
/* The pieces are taken one by one, or else sieved: their whole range goes through a buffer, holes and all. */
void cost_access(struct rank *self, const struct striping *striping, enum drive_way way, struct footprint footprint,
                 enum hint_switch sieving, int64_t buffer_bytes);

#endif
