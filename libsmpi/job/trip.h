/* libsmpi/job/trip.h: a rank's thread that leaves its turn open, to compute on a helper or to let earlier turns close.
 * kernel/engine/excursions.h has the rules. Its burst goes on being timed as one. */
#ifndef LIBSMPI_JOB_TRIP_H
#define LIBSMPI_JOB_TRIP_H

#include "libsmpi/job/job.h"

/* Not 0 while a turn is open. Threads that are away read it. */
extern volatile uint32_t trips_are_open;
/* Set for good once the job does something that threads cannot be away during. */
extern atomic_bool trips_have_ended;

/* Needs excursions_want_departure. Returns on a helper, where the thread may run nothing but the program's own code. */
void trip_depart(struct rank *self);
/* Returns at home, with the CPU time that the caller has spent away; or with -1 if it was there already. */
double trip_come_home(void);
/* Returns once all that one worker would have run before has been run. */
void trip_await_turn(struct rank *self);
/* Likewise for a rank that has crashed, at home or away, and starts no later turn meanwhile. It keeps to the stack that
 * it is on, which may be a handler's. */
void trip_close_earlier_turns(void);

#endif
