/* kernel/platform/link_names.h: the names of links, both ways. They are SimGrid's.
 * Those of a cluster are a formula, and are never stored. A name that the file declares hides a cluster's. */
#ifndef KERNEL_PLATFORM_LINK_NAMES_H
#define KERNEL_PLATFORM_LINK_NAMES_H

#include "kernel/platform/platform.h"

/* Needs a link of this platform. For the caller to free. The default loopback is "__loopback__". The hosts of a
 * cluster have one loopback between them, which is "ID_loopback" and is also found as "ID_link_N_loopback". */
char *platform_link_name(const struct platform *platform, const struct link *link);
/* NULL if there is none. A split-duplex link is found by the names of its halves, which end in _UP and _DOWN. */
struct link *platform_find_link(struct platform *platform, const char *name);

#endif
