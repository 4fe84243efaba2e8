/* kernel/csp/waiting.h: waiting for activities, which for `main` means running the simulation. */
#ifndef KERNEL_CSP_WAITING_H
#define KERNEL_CSP_WAITING_H

#include "kernel/csp/activity.h"

#define FITS_A_ROOM(type) _Static_assert(sizeof(type) <= sizeof(struct room), #type " must fit in a room")

void *waiting_room(struct process *caller);
/* Starts an activity that lies in the caller's room, waits for it, and returns its status. It is cancelled if the
 * timeout passes. */
csp_status waiting_perform(const char *call, csp_activity *activity, double timeout);

#endif
