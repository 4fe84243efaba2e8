/* kernel/base/agenda.h: the simulated clock, in seconds, and the events that are due on it.
 * Order: earliest first, then order of scheduling. Addresses never decide.
 * An event lies inside its owner, which must live until the event has fired or been cancelled. */
#ifndef KERNEL_BASE_AGENDA_H
#define KERNEL_BASE_AGENDA_H

#include "kernel/base/list.h"
#include "kernel/base/memory.h"

#include <stdint.h>

struct event {
    void (*fire)(struct event *event);
    size_t position; /* 0 when not scheduled */
    struct list queue;
};

struct agenda_entry {
    double date;
    uint64_t order;
    struct event *event;
};

enum { AGENDA_MEMO_BITS = 6 };

struct agenda_memo {
    double date;
    struct event *first; /* of the newest entry of that date, or NULL */
};

/* All zeros is an empty agenda at date 0. */
struct agenda {
    double now;
    double precision; /* events this close after `now` are due now */
    double window;    /* an event waits for those that are this close after it, and they happen together */
    uint64_t next_order;
    size_t count;
    size_t background; /* how many of its events would change nothing if they were alone; their owners count them */
    ARRAY_OF(struct agenda_entry) heap;
    struct agenda_memo memos[1 << AGENDA_MEMO_BITS];
};

/* An empty one, for precision/timing. Beyond rounding, that is a window: taking an event early would lose its time. */
struct agenda agenda_with_precision(double precision);
void agenda_destroy(struct agenda *agenda);
/* Schedules the event, or moves it if it is scheduled already. Needs date >= now. */
void agenda_schedule(struct agenda *agenda, struct event *event, double date);
/* Does nothing to an event that is not scheduled. */
void agenda_cancel(struct agenda *agenda, struct event *event);
/* Fires the events that are due now, those scheduled meanwhile included. Returns whether there was one. */
bool agenda_fire_due(struct agenda *agenda);
/* Moves the clock to the next event. Returns false if there is none but those of the background. */
bool agenda_advance(struct agenda *agenda);
/* Where that would move it to, or INFINITY. */
double agenda_next_date(const struct agenda *agenda);
/* Moves the clock to the next event of any kind, or else to the finite `limit`, and then returns false. */
bool agenda_advance_by(struct agenda *agenda, double limit);
/* The event that is next to fire, or NULL. */
static inline struct event *agenda_first(const struct agenda *agenda)
{
    return agenda->heap.count > 0 ? agenda->heap.items[0].event : NULL;
}

/* Shows every event to a function that schedules and cancels none. */
void agenda_visit(const struct agenda *agenda, void (*visit)(struct event *event, void *context), void *context);

#endif
