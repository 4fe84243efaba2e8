/* libsmpi/tool/registration.h: the callbacks that a rank has registered for events, and their calling. */
#ifndef LIBSMPI_TOOL_REGISTRATION_H
#define LIBSMPI_TOOL_REGISTRATION_H

#include "libsmpi/tool/tool.h"

/* From 0, for the level that asks least of a callback; -1 if it is none. */
int registration_level_of(MPI_T_cb_safety safety);
/* Hands an instance to each registration for its type, which may free any of them, or finalize the interface. */
void registrations_notify(struct rank *self, struct tool_handle *instance);

#endif
