/* libsmpi/launch/defaults.h: makes the default collectives and protocol those of the MPI that the program was built
 * for. The platform's settings, -compat and the command line all win. */
#ifndef LIBSMPI_LAUNCH_DEFAULTS_H
#define LIBSMPI_LAUNCH_DEFAULTS_H

#include "libsmpi/launch/placement.h"

/* Once the engine has its network, and before the options are completed. It also says which MPI that is. If only a
 * plugin comes to show that, all this is done then. */
void defaults_follow_library(struct options *table, const struct placement *placement);

#endif
