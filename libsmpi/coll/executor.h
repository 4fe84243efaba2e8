/* libsmpi/coll/executor.h: runs a collective, whether it blocks, is started or is persistent, from one schedule. */
#ifndef LIBSMPI_COLL_EXECUTOR_H
#define LIBSMPI_COLL_EXECUTOR_H

#include "collectives/collective.h"
#include "libsmpi/coll/op.h"
#include "libsmpi/comm/comm.h"

/* Fills in what `collective` says of the communicator and of `op`, which may be NULL. The root is as the program gave
 * it. Only the buffers need outlive the call. Returns an MPI error code. */
int executor_run(struct rank *self, struct comm *comm, struct collective *collective, struct op *op,
                 struct manner manner);

#endif
