/* collectives/bcast/bytes.h: a broadcast whose messages split the buffer.
 * It is cut in bytes, because the ranks may describe it with different datatypes. */
#ifndef COLLECTIVES_BCAST_BYTES_H
#define COLLECTIVES_BCAST_BYTES_H

#include "collectives/patterns/blocks.h"

/* The bytes to broadcast, which are the user's buffer if they can be. */
static inline struct span bcast_open_bytes(struct schedule *schedule, const struct collective *collective)
{
    struct span data = collective->in.first;
    struct span bytes = bytes_for(schedule, collective, data);
    if (!layout_is_packed(data.layout) && collective->rank == collective->root)
        schedule_copy(schedule, data, bytes);
    return bytes;
}

static inline void bcast_close_bytes(struct schedule *schedule, const struct collective *collective, struct span bytes)
{
    struct span data = collective->in.first;
    if (!layout_is_packed(data.layout) && collective->rank != collective->root)
        schedule_copy(schedule, bytes, data);
}

#endif
