/* libsmpi/p2p/transit.h: a message to which any option of the faithful protocol applies.
 *
 *     eager           data ------------------------->
 *     rendezvous      request ---> (matched) <--- answer, then data ---->
 *     synchronous     data ------> (matched) <--- answer           if it is small enough to be eager
 *
 * A request and an answer take effect when the rank that they reach makes progress. */
#ifndef LIBSMPI_P2P_TRANSIT_H
#define LIBSMPI_P2P_TRANSIT_H

#include "libsmpi/p2p/message.h"

/* For the sender, before it posts the message. It may delay the rank. */
void transit_prepare(struct message *message, bool blocking);

/* On the engine's side. */
void transit_posted(struct message *message);
void transit_matched(struct message *message);
/* For a message that is not matched. */
bool transit_is_under_way(const struct message *message);
/* Whether its receiver has yet to hear of it, so that it is in no mailbox. */
bool transit_is_unknown(const struct message *message);
/* One of those, or NULL. */
struct message *transit_find_unknown(struct rank *sender, struct rank *receiver, uint64_t serial);
void transit_free(struct transit *transit);

#endif
