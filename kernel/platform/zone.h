/* kernel/platform/zone.h: zones, which nest, and routing through them.
 * A zone's members are hosts, routers and other zones. Its kind knows only the way from one member to another. */
#ifndef KERNEL_PLATFORM_ZONE_H
#define KERNEL_PLATFORM_ZONE_H

#include "kernel/base/map.h"
#include "kernel/platform/platform.h"

/* Each level may double the length of a route. */
enum { ZONE_DEPTH_LIMIT = 16 };

/* A member of a zone. */
struct point {
    struct zone *zone;
    uint32_t index;
};

struct zone {
    const struct zone_kind *kind;
    const char *name;
    struct place place;
    struct point point;                  /* in its parent; the root has no zone there */
    uint32_t number;                     /* its rank in the platform */
    unsigned depth;                      /* 1 for the root */
    ARRAY_OF(const char *) member_names; /* empty in a cluster, whose members are a formula */
    ARRAY_OF(struct bypass) bypasses;
    struct map bypass_ends, bypass_positions; /* these give a number from 1: to a point, and to a pair of those */
    struct properties *properties;            /* or NULL */
};

/* One way between two members of a zone, as a file gives it. */
struct declared_route {
    uint32_t from, to;
    struct point exit, entry; /* the hosts or routers at which it leaves `from` and enters `to` */
    struct route route;
    struct place place;
};

/* A route that overrides the zone's own, one way, for all that two points are or hold. */
struct bypass {
    struct point from, to;
    struct declared_route way; /* its own `from` and `to` mean nothing */
};

/* A trip between two hosts or routers, as seen by the deepest zone that holds both. */
struct crossing {
    struct zone *zone;
    uint32_t from, to; /* the members that are, or that hold, the two ends */
    struct point source, destination;
};

struct route_search {
    const struct platform_config *config;
    struct link *loopback; /* for hosts that are given none */
    struct route *route;
    struct crossing missing; /* after a failure, the innermost crossing with no route */
};

struct zone_kind {
    const char *name;
    size_t bytes; /* of its struct, which starts with a struct zone and is zeroed at first */
    /* Appends the links. Returns false if there is no route. */
    bool (*cross)(const struct crossing *crossing, struct route_search *search);
    /* Copies the route, or returns the earlier one that it repeats. NULL in a kind that takes no route. */
    const struct declared_route *(*declare)(struct zone *zone, const struct declared_route *route);
    struct map *(*routes)(struct zone *zone); /* those declared, by pair of members; NULL if `declare` is */
    void (*release)(struct zone *zone);       /* or NULL */
};

extern const struct zone_kind full_zone_kind, routeless_zone_kind;
extern const struct zone_kind floyd_zone_kind, dijkstra_zone_kind, cached_dijkstra_zone_kind;

/* A Full zone's `declare` and `cross`, on any map of routes by pair of members. Its values are for `free`. */
const struct declared_route *route_table_add(struct map *routes, const struct declared_route *route);
bool route_table_cross(const struct map *routes, const struct crossing *crossing, struct route_search *search);

/* `parent` is NULL for the root. Names stay the caller's, and must outlive the zone. */
struct zone *zone_create(const struct zone_kind *kind, struct zone *parent, const char *name, struct place place);
void zone_destroy(struct zone *zone);
struct point zone_add_member(struct zone *zone, const char *name);
/* Takes the bypass, whose links must outlive the zone, or returns the earlier one that has the same ends. */
const struct bypass *zone_add_bypass(struct zone *zone, const struct bypass *bypass);
/* At any depth. */
bool zone_holds(const struct zone *zone, struct point point);

/* Appends the links between two hosts, which may be the same. Returns false if there is no route. */
bool zone_route(struct point source, struct point destination, struct route_search *search);
/* Likewise between a host or router and a gateway; there is no link to cross if they are the same. */
bool zone_route_leg(struct point source, struct point destination, struct route_search *search);
/* Likewise from a host or router to the exit of a declared route, and then along it. */
bool zone_follow(struct point source, const struct declared_route *declared, struct route_search *search);

/* The one that zone_add_member will return. */
static inline struct point zone_next_member(struct zone *zone)
{
    return (struct point){zone, (uint32_t)zone->member_names.count};
}

static inline bool point_equals(struct point a, struct point b)
{
    return a.zone == b.zone && a.index == b.index;
}

#endif
