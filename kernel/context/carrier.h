/* kernel/context/carrier.h: a real thread that runs only in place of another, which waits for it meanwhile.
 * The thread factory gives each context one. */
#ifndef KERNEL_CONTEXT_CARRIER_H
#define KERNEL_CONTEXT_CARRIER_H

#include "kernel/context/bell.h"

/* Ends the run if the system refuses. */
struct carrier *carrier_create(enum synchro synchro, void (*errand)(void *argument), void *argument);
/* Runs the errand on the carrier, which takes the caller's signals for that time. An errand that changes the thread
 * pointer finds it so the next time. */
void carrier_run(struct carrier *carrier);
void carrier_destroy(struct carrier *carrier);

#endif
