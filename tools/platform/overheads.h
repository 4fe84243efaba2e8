/* tools/platform/overheads.h: what a message costs a rank, by its host's properties or else by the options. */
#ifndef TOOLS_PLATFORM_OVERHEADS_H
#define TOOLS_PLATFORM_OVERHEADS_H

#include "libsmpi/job/config.h"

/* Returns false after reporting that the property is malformed. */
bool host_overhead(const struct platform *platform, const struct job_config *config, uint32_t host,
                   enum overhead_kind kind, double bytes, double *seconds);

#endif
