/* libsmpi/coll/trace.h: what smpi/coll-trace prints. */
#ifndef LIBSMPI_COLL_TRACE_H
#define LIBSMPI_COLL_TRACE_H

#include "collectives/rules.h"

/* One line for a whole schedule. Copies and reductions take no time, and are left out. */
void trace_schedule(int world_rank, const struct collective *collective, const struct rule *rule,
                    const struct schedule *schedule);

#endif
