/* libsmpi/rma/operation.h: the protocol: what goes from an origin to a target, and when each side is done with it.
 *
 *     operation            goes out as     comes back as          its buffers are free
 *     a small write        its data        an acknowledgement     at once
 *     a large write        its data        an acknowledgement     when the target has served it
 *     a fetch              any operand     the data               when that has come
 *     a request to lock    no data         the grant
 *     any other order      no data         nothing
 *
 * The target serves one once it has come and all the earlier ones of its channel have been served. Between two hosts,
 * that waits for the target's progress. These calls may yield. */
#ifndef LIBSMPI_RMA_OPERATION_H
#define LIBSMPI_RMA_OPERATION_H

#include "libsmpi/p2p/request.h"
#include "libsmpi/rma/access.h"
#include "libsmpi/rma/channel.h"

enum order { ORDER_ACCESS, ORDER_LOCK_SHARED, ORDER_LOCK_EXCLUSIVE, ORDER_UNLOCK, ORDER_POSTED, ORDER_COMPLETED };

/* What is being done to memory, in case that crashes. `channel` is NULL if nothing is. */
struct served_access {
    const struct channel *channel;
    void *site;
};
extern struct served_access operation_being_served;

/* The access must move some bytes. `request`, which may be NULL, completes when the buffers are free. */
void operation_access(struct channel *channel, const struct access *access, struct request *request);
/* For any other order. */
void operation_order(struct channel *channel, enum order order);
/* Asks for one of the locks of MPI_Win_lock_all, and lists the channel among the epoch's targets. */
void operation_lock_for_all(struct channel *channel);

#endif
