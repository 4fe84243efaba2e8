/* libsmpi/coll/execution.h: takes the steps of a schedule, as real messages. */
#ifndef LIBSMPI_COLL_EXECUTION_H
#define LIBSMPI_COLL_EXECUTION_H

#include "collectives/collective.h"
#include "libsmpi/coll/op.h"
#include "libsmpi/comm/comm.h"

/* Its owner sets the first five members, and the rest to zero. */
struct execution {
    struct rank *self;
    struct comm *comm;
    struct op *op; /* or NULL */
    enum collective_operation operation;
    int tag;
    struct schedule schedule;
    step_index first_unawaited; /* no transfer before this step is still under way */
    int error;
    char *explanation; /* of that error; other ranks raise theirs while the schedule goes on */
};

/* For `take_steps`, in the schedule of an execution. */
void execution_take_steps(struct schedule *schedule);
/* Takes the steps that remain, and returns the first error. The schedule can then be taken again from its start. */
int execution_finish(struct execution *execution);

#endif
