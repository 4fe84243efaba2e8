/* libsmpi/p2p/scrutiny.h: what smpi/analyze checks of a transfer. Call these only when it is on. */
#ifndef LIBSMPI_P2P_SCRUTINY_H
#define LIBSMPI_P2P_SCRUTINY_H

#include "libsmpi/p2p/message.h"

/* The program must leave `data` as it is now, until it has concluded the request. */
void scrutiny_seal(struct request *request, struct span data) __attribute__((cold));
/* A message is made from `data`, and later reaches `message->receive`. */
void scrutiny_note_message(const struct message *message, struct span data) __attribute__((cold));
void scrutiny_check_message(const struct message *message) __attribute__((cold));
/* Forgets what is known of a request. Returns the error that was found with it, if any. */
int scrutiny_conclude(struct request *request) __attribute__((cold));

#endif
