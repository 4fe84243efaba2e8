/* libsmpi/p2p/wait.h: blocks the running thread on its requests. It first watches them, one by one, and then waits.
 * While it is suspended, `watched` lists what it still needs, which is what a deadlock's report shows. */
#ifndef LIBSMPI_P2P_WAIT_H
#define LIBSMPI_P2P_WAIT_H

#include "libsmpi/p2p/request.h"

/* A request that is complete already only has its overhead paid. */
void wait_watch(struct request *request);
/* These empty the list of watched requests. */
void wait_for_all(struct rank *self);
void wait_for_any(struct rank *self);
/* Until a message arrives that no receive expects. */
void wait_for_arrival(struct rank *self);
void wait_unwatch(struct rank *self);
/* For MPI_Finalize: what the rank still has to send needs no later call of it. */
void wait_no_more(struct rank *self);

/* Waits for one request and concludes it. */
int wait_and_conclude(struct request *request, MPI_Status *status);

#endif
