/* kernel/platform/cluster.h: zones whose links and routes are a formula. This is what all topologies share.
 * Hosts are the members from 0, in the order of their radicals. A topology numbers its cables and its switches. */
#ifndef KERNEL_PLATFORM_CLUSTER_H
#define KERNEL_PLATFORM_CLUSTER_H

#include "kernel/platform/link_bank.h"
#include "kernel/platform/radicals.h"
#include "kernel/platform/zone.h"

/* The member that is the gateway of a flat cluster. */
#define CLUSTER_ROUTER UINT32_MAX

enum sharing_policy { SHARING_SHARED, SHARING_FATPIPE, SHARING_SPLIT_DUPLEX };
enum direction { DIRECTION_UP, DIRECTION_DOWN };

enum { CABLE_BANKS = 4, CABLE_NAME_NUMBERS = 5 };

/* One link, or a pair if it is split. Bank 0 is the cluster's `cables`, and the others are its `trunks`. */
struct cable {
    size_t bank;
    uint64_t number;
};

struct cluster {
    struct zone zone;
    uint32_t host_count;
    uint64_t switch_count, cable_count; /* the first is 0 in a flat cluster, whose centre is no node */
    /* In the clusters of the same topology that were declared before it. */
    uint32_t earlier_hosts;
    uint64_t earlier_cables;
    const struct radicals *radicals;
    enum sharing_policy sharing;
    struct link_bank cables, limiters;
    struct link_bank trunks[CABLE_BANKS - 1]; /* cables of other bandwidths */
    struct link_bank backbone, loopback;      /* of one link each: a loopback is a fat pipe, so all hosts can use one */
};

struct topology {
    struct zone_kind kind; /* its struct starts with a struct cluster */
    /* Takes `topo_parameters` and sets the counts. Returns NULL, or else what is wrong as the end of a sentence.
     * Only the flat topology has no such function, and only it has a router and a backbone. */
    const char *(*shape)(struct cluster *cluster, const char *parameters);
    /* For the caller to free. */
    char *(*name_cable)(const struct cluster *cluster, struct cable cable);
    /* The one cable that may have a name which holds these numbers. They come last first, and are padded with 0. */
    bool (*guess_cable)(const struct cluster *cluster, const uint64_t *numbers, struct cable *cable);
};

extern const struct topology flat_topology, fat_tree_topology, torus_topology, dragonfly_topology;

/* Cuts a number from 1 to `maximum` off the front of `*rest`, as strsep does. */
bool cluster_read_count(char **rest, const char *separator, uint64_t maximum, uint64_t *count);
bool cluster_find_radical(const struct cluster *cluster, uint64_t radical, uint32_t *host);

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

static inline const struct topology *topology_of(const struct cluster *cluster)
{
    return CONTAINER_OF(cluster->zone.kind, struct topology, kind);
}

static inline struct link_bank *cluster_cables(struct cluster *cluster, size_t bank)
{
    return bank == 0 ? &cluster->cables : &cluster->trunks[bank - 1];
}

#endif
