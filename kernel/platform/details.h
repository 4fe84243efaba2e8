/* kernel/platform/details.h: what a platform file says beyond speeds and routes: pstates, disks and properties.
 * Everything that these functions return lives as long as the platform. */
#ifndef KERNEL_PLATFORM_DETAILS_H
#define KERNEL_PLATFORM_DETAILS_H

#include "kernel/platform/platform.h"

struct pstates {
    const double *speeds; /* of one core, in flop/s */
    uint32_t count;       /* at least 1 */
    uint32_t initial;
};

struct disk {
    const char *name;                       /* no other disk of its host has it */
    double read_bandwidth, write_bandwidth; /* in byte/s, above 0 */
    struct properties properties;
    struct place place;
};

struct disks {
    ARRAY_OF(struct disk) list; /* in the order declared */
};

struct pstates platform_host_pstates(const struct platform *platform, uint32_t host);
const struct disks *platform_host_disks(const struct platform *platform, uint32_t host);

const struct properties *platform_host_properties(const struct platform *platform, uint32_t host);
/* The two halves of a split-duplex link have the same ones. */
const struct properties *platform_link_properties(const struct platform *platform, const struct link *link);
/* NULL if no zone or cluster has that name. A cluster has the same ones as its hosts. */
const struct properties *platform_zone_properties(const struct platform *platform, const char *name);

#endif
