/* kernel/platform/outline.h: a platform as plain lists, for tools that examine or draw it.
 * A cluster is one part, so the lists are as long as the file. They borrow from the platform. */
#ifndef KERNEL_PLATFORM_OUTLINE_H
#define KERNEL_PLATFORM_OUTLINE_H

#include "kernel/base/map.h"
#include "kernel/platform/platform.h"

enum part_type { PART_HOST, PART_ROUTER, PART_CLUSTER, PART_ZONE };

/* How a zone joins its members: by the routes as declared, by chains of them, or through a centre. */
enum joining { JOINED_DIRECTLY, JOINED_BY_CHAINS, JOINED_AT_CENTRE };

enum cluster_link { CLUSTER_CABLE, CLUSTER_BACKBONE, CLUSTER_LOOPBACK, CLUSTER_LIMITER, CLUSTER_LINK_SORTS };

enum { TRUNK_SORTS = 3 };

/* No bandwidth means no link. */
struct link_figures {
    double bandwidth, latency;
};

/* The two halves of a split-duplex link are one. */
struct outline_link {
    const char *name;
    struct place place;
    struct link_figures figures;
    bool split, fatpipe;
    bool declared; /* or else it is a cluster's, which a route names */
    bool used;
    size_t number; /* its position in the list */
};

/* A host or a router. In a cluster, `index` is the host's position, or is past the hosts for the router. */
struct gateway {
    const struct part *part;
    uint32_t index;
};

struct part {
    enum part_type type;
    const char *name;
    struct place place;
    size_t number;                   /* its position in the list */
    struct part *parent;             /* NULL for the root */
    uint32_t first_host, host_count; /* at any depth */

    /* If its parent is joined at the centre. */
    const struct outline_link *up, *down;
    struct gateway gateway; /* of no part in a zone that has none */

    /* Of a host, or of each host of a cluster. */
    double speed;
    uint32_t cores;

    const char *kind; /* a zone's routing, or a cluster's topology */

    struct link_figures cluster_links[CLUSTER_LINK_SORTS];
    double trunk_bandwidths[TRUNK_SORTS]; /* of the cables between switches, where they differ */
    size_t trunk_count;
    bool is_flat;
    uint64_t switch_count, cable_count;

    /* Of a zone. */
    enum joining joining;
    bool needs_spokes; /* a member with no links to the centre is cut off */
    const struct outline_link *backbone;
    ARRAY_OF(struct part *) members;
    ARRAY_OF(struct outline_route) routes; /* by members */
};

/* One way. Its ends are members of its zone, except that those of a bypass may lie deeper. */
struct outline_route {
    const struct part *from, *to;
    struct gateway exit, entry;
    const struct route *route;
    struct place place;
    bool bypass;
};

struct outline {
    ARRAY_OF(struct part *) parts; /* the root first, and each zone just before all that it holds */
    ARRAY_OF(struct outline_link *) links;
    struct map links_by_address;
    const char *profile_unit; /* the `first_unit` of some profile, or NULL */
};

struct outline outline_of(struct platform *platform);
void outline_free(struct outline *outline);
/* Needs a link of one of the outline's routes. */
const struct outline_link *outline_link_of(const struct outline *outline, const struct link *link);

#endif
