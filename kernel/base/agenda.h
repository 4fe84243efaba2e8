/* kernel/base/agenda.h: the simulated clock, in seconds, and the events that are due on it.
 * Order: earliest first, then order of scheduling. Addresses never decide.
 * An event lies inside its owner, which must live until the event has fired or been cancelled. */
#ifndef KERNEL_BASE_AGENDA_H
#define KERNEL_BASE_AGENDA_H

#include "kernel/base/memory.h"

#include <stdint.h>

struct event {
    void (*fire)(struct event *event);
    size_t position; /* in the heap, counted from 1; 0 when not scheduled */
};

struct agenda_entry {
    double date;
    uint64_t order;
    struct event *event;
};

/* All zeros is an empty agenda at date 0. */
struct agenda {
    double now;
    double precision; /* events this close after `now` are due now */
    uint64_t next_order;
    size_t background; /* how many of its events would change nothing if they were alone; their owners count them */
    ARRAY_OF(struct agenda_entry) heap;
};

void agenda_destroy(struct agenda *agenda);
/* Schedules the event, or moves it if it is scheduled already. Needs date >= now. */
void agenda_schedule(struct agenda *agenda, struct event *event, double date);
/* Does nothing to an event that is not scheduled. */
void agenda_cancel(struct agenda *agenda, struct event *event);
/* Fires the events that are due now, those scheduled meanwhile included. Returns whether there was one. */
bool agenda_fire_due(struct agenda *agenda);
/* Moves the clock to the next event. Returns false if there is none but those of the background. */
bool agenda_advance(struct agenda *agenda);

#endif
