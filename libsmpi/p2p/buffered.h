/* libsmpi/p2p/buffered.h: buffered sends. The data is copied into our own memory, and the program's buffer only sets
 * how much may be under way. A small message leaves it at once, as under a real MPI; a large one, on delivery.
 * A send uses the buffer of its communicator, or else that of its session, or else the rank's. */
#ifndef LIBSMPI_P2P_BUFFERED_H
#define LIBSMPI_P2P_BUFFERED_H

#include "libsmpi/p2p/request.h"

/* Sends a copy of the request's data, and completes the request. Returns an MPI error code. */
int buffered_start(struct request *send, bool blocking);

/* Where the buffer of the rank's session of this number is held, or will be; NO_SESSION gives the rank's own. It is
 * good until the rank yields. */
struct send_buffer **buffered_place(struct rank *self, uint32_t session);

/* These do the MPI calls. `buffer` is NULL if none is attached. */
int buffered_attach(struct send_buffer **place, uint32_t session, void *address, MPI_Count size);
int buffered_detach(struct rank *self, struct send_buffer **place, void **address, MPI_Count *size);
int buffered_flush(struct rank *self, struct send_buffer *buffer, struct manner manner);

#endif
