/* libsmpi/rma/idling.h: loops that wait for a window's memory to change, with calls that take next to no time.
 * Once a rank has made several such calls and done nothing else, each is a poll: see p2p/poll.h. A loop that reaches
 * another host is real traffic, and is left alone. */
#ifndef LIBSMPI_RMA_IDLING_H
#define LIBSMPI_RMA_IDLING_H

#include "libsmpi/rma/access.h"
#include "libsmpi/rma/channel.h"

/* For a call that synchronizes. The rank makes progress, and then sees all that has happened by its date. */
void idling_turn(struct win *win);
/* Before an access is issued. */
void idling_note_access(const struct channel *channel, const struct access *access);

#endif
