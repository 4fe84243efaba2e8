/* tools/platform/reach.h: finds the hosts that cannot exchange messages, without trying every pair.
 * Within each zone, the members that hold hosts must reach one another, and the gateways that outer routes name. */
#ifndef TOOLS_PLATFORM_REACH_H
#define TOOLS_PLATFORM_REACH_H

#include "tools/platform/findings.h"
#include "tools/platform/loading.h"

void check_reach(const struct loaded *loaded, struct findings *findings);

#endif
