/* libsmpi/p2p/compound.h: a request that completes when some transfers, its parts, all have. */
#ifndef LIBSMPI_P2P_COMPOUND_H
#define LIBSMPI_P2P_COMPOUND_H

#include "libsmpi/p2p/request.h"

/* Its owner sets `pending` to the number of parts that it will start. */
struct compound {
    struct request request;
    size_t pending;
};

/* It lies inside its owner, which must live until the whole is complete. */
struct part {
    struct request transfer;
    struct compound *whole;
};

/* Starts a transfer that request_init has described. It may yield. */
void compound_start_part(struct compound *whole, struct part *part);

#endif
