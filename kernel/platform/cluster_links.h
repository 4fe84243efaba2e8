/* kernel/platform/cluster_links.h: the names of the links of clusters. */
#ifndef KERNEL_PLATFORM_CLUSTER_LINKS_H
#define KERNEL_PLATFORM_CLUSTER_LINKS_H

#include "kernel/platform/platform.h"

/* NULL if no cluster has it. If `*split`, the result is a pair, by direction. */
struct link *find_cluster_link(const struct platform *platform, const char *name, bool *split);
/* For the caller to free. NULL if no cluster has it. */
char *name_cluster_link(const struct platform *platform, const struct link *link);

#endif
