/* libsmpi/io/consensus.h: how the ranks of a file agree, by real collectives. Functions return MPI error codes. */
#ifndef LIBSMPI_IO_CONSENSUS_H
#define LIBSMPI_IO_CONSENSUS_H

#include "libsmpi/comm/comm.h"

#define CONSENSUS_REMEDY "all the ranks of a file must make the same collective calls on it, in one order"

/* What a rank brings to a collective call: the error that it has just raised, if any, and an argument that must be the
 * same on all the ranks. */
struct motion {
    int error;
    const char *name;
    int64_t value;
};

/* Waits for all the ranks. If one has an error, all do. */
int consensus_check(struct rank *self, struct comm *comm, struct motion motion);

/* After that check, rank 0 alone calls `decide`, and all the ranks get its error and `*outcome`. */
typedef int decider(struct rank *self, void *context, int64_t *outcome);
int consensus_decide(struct rank *self, struct comm *comm, struct motion motion, decider *decide, void *context,
                     int64_t *outcome);

/* Replaces each value by its sum over all the ranks (COLLECTIVE_ALLREDUCE), or up to this one (COLLECTIVE_SCAN). */
int consensus_sum(struct rank *self, struct comm *comm, enum collective_operation operation, double *values, int count);

#endif
