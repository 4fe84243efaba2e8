/* libsmpi/launch/ranks.h: makes the ranks of a world, at the start of the job or at a spawn. */
#ifndef LIBSMPI_LAUNCH_RANKS_H
#define LIBSMPI_LAUNCH_RANKS_H

#include "libsmpi/job/job.h"

/* Reserves job.ranks, for job.rank_capacity. */
void ranks_prepare(void);
/* Numbers the world and its commands after the ranks that the job has, from the sizes of the commands. */
void ranks_number(struct world *world);
/* Its ranks start at the current date, with the given hosts, which job.tenants must count already. It needs their
 * images to be reserved, and the engine's side. Returns false after reporting an error. */
bool ranks_start(struct world *world, const uint32_t *hosts);

#endif
