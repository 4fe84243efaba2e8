/* libsmpi/tool/control.h: the options, as control variables.
 * A rank may write only those that choose the algorithms of collectives, and it then changes only its own. */
#ifndef LIBSMPI_TOOL_CONTROL_H
#define LIBSMPI_TOOL_CONTROL_H

#include "libsmpi/comm/comm.h"

/* NULL past the last. */
const char *control_name(int index);
/* Of the variable that chooses the operation's algorithm. */
int control_index_of(enum collective_operation operation);
/* The value of that variable that would force the rule's algorithm, or -1. */
int control_value_of(enum collective_operation operation, const struct rule *rule);

/* For the next collective of a rank that has used the interface. Ranks with the same values get the same address. */
const struct rules *control_rules(const struct rank *self, const struct comm *comm);

#endif
