/* kernel/platform/cluster.h: zones whose links and routes are a formula. This is what all topologies share.
 * Hosts are the members from 0, in the order of their radicals. A topology numbers its cables and its switches. */
#ifndef KERNEL_PLATFORM_CLUSTER_H
#define KERNEL_PLATFORM_CLUSTER_H

#include "kernel/platform/link_bank.h"
#include "kernel/platform/zone.h"

/* The member that is the gateway of a flat cluster. */
#define CLUSTER_ROUTER UINT32_MAX

enum sharing_policy { SHARING_SHARED, SHARING_FATPIPE, SHARING_SPLIT_DUPLEX };
enum direction { DIRECTION_UP, DIRECTION_DOWN };

struct cluster {
    struct zone zone;
    uint32_t host_count;
    uint32_t earlier_hosts; /* in the clusters of the same topology that were declared before it */
    enum sharing_policy sharing;
    struct link_bank cables, limiters;
    struct link_bank backbone, loopback; /* of one link each: a loopback is a fat pipe, so all hosts can use one */
};

struct topology {
    struct zone_kind kind; /* its struct starts with a struct cluster */
    /* Takes `topo_parameters` and sets the host count. Returns NULL, or else what is wrong as the end of a sentence.
     * Only the flat topology has no such function, and only it has a router and a backbone. */
    const char *(*shape)(struct cluster *cluster, const char *parameters);
};

extern const struct topology flat_topology, fat_tree_topology, torus_topology, dragonfly_topology;

/* Cuts a number from 1 to `maximum` off the front of `*rest`, as strsep does. */
bool cluster_read_count(char **rest, const char *separator, uint64_t maximum, uint64_t *count);

/* These append one link to the route, unless the cluster has none of the sort. */
void cluster_cross_cable(struct cluster *cluster, uint64_t cable, enum direction direction,
                         struct route_search *search);
void cluster_cross_cable_of(struct cluster *cluster, struct link_bank *cables, uint64_t cable, enum direction direction,
                            struct route_search *search);
void cluster_cross_limiter(struct cluster *cluster, uint64_t node, struct route_search *search);
/* For a message from a host to itself. Returns false if it has to go through the network instead. */
bool cluster_cross_loopback(struct cluster *cluster, struct route_search *search);

void cluster_release(struct zone *zone);

static inline struct cluster *cluster_of(struct zone *zone)
{
    return CONTAINER_OF(zone, struct cluster, zone);
}

#endif
