/* libsmpi/coll/executor.h: runs a collective's schedule as real messages. */
#ifndef LIBSMPI_COLL_EXECUTOR_H
#define LIBSMPI_COLL_EXECUTOR_H

#include "collectives/collective.h"
#include "libsmpi/coll/op.h"
#include "libsmpi/comm/comm.h"

/* Fills in what `collective` says of the communicator and of `op`, which may be NULL, and runs it to its end.
 * Returns the first error. */
int executor_run(struct rank *self, struct comm *comm, struct collective *collective, const struct op *op);

#endif
