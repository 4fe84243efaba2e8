/* Zones that compute nothing. Under "Full" only the declared routes exist, and under "None" there is none.
 * In both, a host with no route to itself uses the default loopback. */
#include "kernel/base/map.h"
#include "kernel/platform/zone.h"

#include <stdlib.h>
#include <string.h>

struct full_zone {
    struct zone zone;
    struct map routes; /* by pair of members */
};

static struct map *routes_of(struct zone *zone)
{
    return &CONTAINER_OF(zone, struct full_zone, zone)->routes;
}

static bool cross_by_loopback(const struct crossing *crossing, struct route_search *search)
{
    if (crossing->from != crossing->to)
        return false;
    route_add(search->route, search->loopback);
    return true;
}

bool route_table_cross(const struct map *routes, const struct crossing *crossing, struct route_search *search)
{
    const struct declared_route *declared = map_get(routes, map_pair(crossing->from, crossing->to));
    if (!declared)
        return cross_by_loopback(crossing, search);
    return zone_follow(crossing->source, declared, search) &&
           zone_route_leg(declared->entry, crossing->destination, search);
}

const struct declared_route *route_table_add(struct map *routes, const struct declared_route *route)
{
    uint64_t key = map_pair(route->from, route->to);
    const struct declared_route *earlier = map_get(routes, key);
    if (earlier)
        return earlier;
    /* One block holds the route and its links. */
    size_t link_bytes = route->route.links.count * sizeof(struct link *);
    struct declared_route *copy = xmalloc(sizeof *copy + link_bytes);
    *copy = *route;
    copy->route.links.items = memcpy(copy + 1, route->route.links.items, link_bytes);
    map_add(routes, key, copy);
    return NULL;
}

static bool cross_as_declared(const struct crossing *crossing, struct route_search *search)
{
    return route_table_cross(routes_of(crossing->zone), crossing, search);
}

static const struct declared_route *declare(struct zone *zone, const struct declared_route *route)
{
    return route_table_add(routes_of(zone), route);
}

static void release(struct zone *zone)
{
    map_clear(routes_of(zone), free);
}

const struct zone_kind full_zone_kind = {
    .name = "Full",
    .bytes = sizeof(struct full_zone),
    .cross = cross_as_declared,
    .declare = declare,
    .routes = routes_of,
    .release = release,
};

const struct zone_kind routeless_zone_kind = {
    .name = "None",
    .bytes = sizeof(struct zone),
    .cross = cross_by_loopback,
};
