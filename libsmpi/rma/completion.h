/* libsmpi/rma/completion.h: the count of a rank's operations that are under way, and its waits for them and for its
 * peers. A wait costs the same however many operations or targets it covers. */
#ifndef LIBSMPI_RMA_COMPLETION_H
#define LIBSMPI_RMA_COMPLETION_H

#include "libsmpi/p2p/request.h"
#include "libsmpi/rma/channel.h"

/* An operation has yet to reach this stage. */
void completion_expect(struct channel *channel, enum stage stage);
/* On the engine's side: it has. `serial` is what `issued` was in its window before it. */
void completion_note(struct channel *channel, enum stage stage, uint64_t serial);
/* Waits for the operations that have been issued so far on a channel; or, with NULL, on them all. */
void completion_await(struct win *win, struct channel *channel, enum stage stage);

/* On the engine's side: a signal has come from the channel's peer. */
void completion_note_signal(struct channel *channel, enum signal_kind kind);
/* Waits for one, and uses it up. */
void completion_take_signal(struct channel *channel, enum signal_kind kind);

/* Gives the program a request, which is active. */
struct request *completion_serve_request(struct win *win, MPI_Request *handle);

#endif
