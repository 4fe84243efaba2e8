/* libsmpi/io/traffic.h: loads that a rank puts on disks and links all at once, and then waits for. They carry no data.
 */
#ifndef LIBSMPI_IO_TRAFFIC_H
#define LIBSMPI_IO_TRAFFIC_H

#include "libsmpi/io/storage.h"
#include "libsmpi/p2p/request.h"

/* All zeros is the empty one. */
struct traffic {
    ARRAY_OF(struct leg) legs;
    size_t pending;
    struct request request;
};

/* Between the rank's host and a disk. If that is another host's, the bytes cross the network while the disk works, and
 * each access has a round trip. */
void traffic_add_access(struct traffic *traffic, uint32_t host, struct store *store, enum drive_way way, double bytes,
                        double accesses);
void traffic_add_transfer(struct traffic *traffic, uint32_t source, uint32_t destination, double bytes);
/* Returns when all has ended, and frees what it held. */
void traffic_run(struct rank *self, struct traffic *traffic);

/* Whether the flow is one of ours; if so, it gives its hosts. */
bool traffic_owns_flow(const struct flow *flow, uint32_t *source, uint32_t *destination);

#endif
