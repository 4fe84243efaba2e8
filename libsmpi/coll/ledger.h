/* libsmpi/coll/ledger.h: checks that the ranks of a communicator call the same collectives, in the same order.
 * The first to reach a collective writes it down, the others compare, and the last strikes it out. */
#ifndef LIBSMPI_COLL_LEDGER_H
#define LIBSMPI_COLL_LEDGER_H

#include "collectives/collective.h"
#include "libsmpi/coll/op.h"
#include "libsmpi/comm/comm.h"

/* For the collective that `comm->collectives` numbers. Returns an MPI error code. */
int ledger_enter(struct rank *self, const struct comm *comm, const struct collective *collective, const struct op *op,
                 struct manner manner);

#endif
