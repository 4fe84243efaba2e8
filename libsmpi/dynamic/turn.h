/* libsmpi/dynamic/turn.h: the job's ports, names and worlds are changed by ranks, in the order of simulated time. */
#ifndef LIBSMPI_DYNAMIC_TURN_H
#define LIBSMPI_DYNAMIC_TURN_H

#include "libsmpi/job/trip.h"

/* Spends the time, and returns once every rank has done all that comes before. */
static inline void turn_take_after(struct rank *self, double seconds)
{
    actor_delay(rank_actor(self), seconds);
    rank_catch_up(self);
    trip_await_turn(self);
}

#endif
