/* libsmpi/p2p/buffered.h: buffered sends. The data is copied into our own memory, and the program's buffer only sets
 * how much may be under way. A small message leaves it at once, as under a real MPI; a large one, on delivery. */
#ifndef LIBSMPI_P2P_BUFFERED_H
#define LIBSMPI_P2P_BUFFERED_H

#include "libsmpi/p2p/request.h"

/* Sends a copy of the request's data, and completes the request. Returns an MPI error code. */
int buffered_start(struct request *send, bool blocking);

#endif
