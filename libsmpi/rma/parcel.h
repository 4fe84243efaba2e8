/* libsmpi/rma/parcel.h: one trip of an operation, or of its answer, from a rank to another. It takes the wire where a
 * message would. It is all on the engine's side. */
#ifndef LIBSMPI_RMA_PARCEL_H
#define LIBSMPI_RMA_PARCEL_H

#include "libsmpi/job/job.h"

/* It lies inside its owner, which sets the first three members and must live until `arrive` is called. That may send it
 * again. */
struct parcel {
    struct rank *from, *to;
    void (*arrive)(struct parcel *parcel);
    struct wrapping *wrapping; /* while it is on the wire */
    union {
        struct flow flow;
        struct event timer;
    };
};

/* With no data it loads no link, and takes the latency of an empty message; or no time, if it stays in its rank. */
void parcel_send(struct parcel *parcel, size_t data_bytes);
/* NULL if the flow is not a parcel's. */
const struct parcel *parcel_of_flow(const struct flow *flow);

#endif
