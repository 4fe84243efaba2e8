/* libsmpi/launch/placement.h: the simulated machine of a job, and the host of each of its ranks. */
#ifndef LIBSMPI_LAUNCH_PLACEMENT_H
#define LIBSMPI_LAUNCH_PLACEMENT_H

#include "kernel/base/memory.h"
#include "kernel/platform/platform.h"

enum { RANK_LIMIT = 1 << 24 };

/* How ranks are placed when there is no hostfile. */
enum placement_policy {
    PLACE_FILLING_CORES, /* hosts in the order declared, each one's cores filled first; by default a rank a core */
    PLACE_BY_NAME,       /* hosts sorted by name, one rank each in turn; by default a rank a host */
};

/* A host, and a number of ranks in a row. */
struct share {
    uint32_t host, ranks;
};

struct shares {
    ARRAY_OF(struct share) list;
    uint64_t ranks;
};

struct placement_request {
    const char *platform_path; /* NULL for the built-in cluster, which is made to fit the job */
    const char *hostfile_path; /* or NULL */
    uint32_t ranks;            /* 0 for the default */
    enum placement_policy policy;
    double bandwidth, latency; /* of the built-in cluster's links */
    uint32_t spare_hosts;      /* that the built-in cluster has for spawns, if there is no hostfile */
    struct shares *kept;       /* if not NULL, it gets the list of shares, unless that only follows the hosts' cores */
};

struct placement {
    uint32_t ranks;
    uint32_t *hosts; /* by rank, for the caller to free */
};

/* Places the ranks on a platform that was read from `request->platform_path`. False after reporting an error. */
bool placement_on_platform(const struct placement_request *request, const struct platform *platform,
                           struct placement *placement);
/* Makes the built-in cluster, says so in a note, and places the ranks on it. NULL after reporting an error. */
struct platform *placement_on_built_in_cluster(const struct placement_request *request,
                                               const struct platform_config *config, struct placement *placement);
/* Lists the hosts with their cores, until there is room for `ranks`; with 0, for as many as a job can have. */
void placement_share_by_cores(const struct platform *platform, uint32_t ranks, struct shares *shares);
/* Warns that so many ranks share a host that has fewer cores. */
void placement_warn_of_crowd(const struct platform *platform, uint32_t host, uint32_t ranks);

#endif
