/* libsmpi/rma/lock.h: the lock on one rank's part of a window. It is granted in order of arrival, so a shared request
 * waits behind an exclusive one. It is all on the engine's side. */
#ifndef LIBSMPI_RMA_LOCK_H
#define LIBSMPI_RMA_LOCK_H

#include "libsmpi/rma/channel.h"

/* Sets `has_lock`, or else queues the channel. */
void lock_request(struct channel *channel, bool exclusive);
void lock_release(struct channel *channel);
/* Grants it to the first in the queue and returns that, if it can be. */
struct channel *lock_grant_next(struct lock *lock);
/* One that has the target's lock, or NULL. It searches all the ranks. */
const struct channel *lock_find_holder(const struct win *target);

#endif
