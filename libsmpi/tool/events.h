/* libsmpi/tool/events.h: the types of event, and their one source, which is the simulated clock. */
#ifndef LIBSMPI_TOOL_EVENTS_H
#define LIBSMPI_TOOL_EVENTS_H

#include "libsmpi/comm/comm.h"

/* These give NULL past the last. */
const char *events_name(int index);
const char *events_source_name(int index);

/* For a rank that has used the interface. They run the program's callbacks. `rule` may be NULL; `start` is a date. */
void events_start_collective(struct rank *self, const struct comm *comm, enum collective_operation operation);
void events_end_collective(struct rank *self, const struct comm *comm, enum collective_operation operation,
                           const struct rule *rule, double start);

#endif
