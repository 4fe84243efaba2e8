/* libsmpi/construct/agreement.h: the collectives by which ranks agree on a new communicator. They cost real messages.
 * All ranks are in one process, so a message may carry the address of a group in place of its members. */
#ifndef LIBSMPI_CONSTRUCT_AGREEMENT_H
#define LIBSMPI_CONSTRUCT_AGREEMENT_H

#include "libsmpi/comm/comm.h"

/* An intracommunicator of all the ranks of `comm`, for our own collectives, on its context. Of an intercommunicator's
 * two groups, the one whose first member is lower in the world comes first. Release it when done. */
struct comm *agreement_everyone(struct comm *comm);
bool agreement_is_first_side(const struct comm *intercomm);

/* Replaces each value by its maximum over an intracommunicator. */
int agreement_maxima(struct rank *self, struct comm *comm, uint64_t *values, int count);
int agreement_bcast(struct rank *self, struct comm *comm, int root, void *data, size_t bytes);
/* Gives all the ranks of `comm`, of either kind, one new context. */
int agreement_context(struct rank *self, struct comm *comm, uint64_t *context);

/* Makes the communicator, or MPI_COMM_NULL if this rank is not in `group` or `remote` is empty. It takes over a
 * reference to each group; `remote` may be NULL. Returns the communicator, or NULL. */
struct comm *agreement_serve(struct rank *self, const struct comm *parent, uint64_t context, struct group *group,
                             struct group *remote, MPI_Comm *handle);

#endif
