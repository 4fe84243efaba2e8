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

static bool cross_as_declared(const struct crossing *crossing, struct route_search *search)
{
    const struct declared_route *declared = map_get(routes_of(crossing->zone), map_pair(crossing->from, crossing->to));
    if (!declared)
        return cross_by_loopback(crossing, search);
    if (!zone_route_leg(crossing->source, declared->exit, search))
        return false;
    for (size_t i = 0; i < declared->route.links.count; i++)
        route_add(search->route, declared->route.links.items[i]);
    return zone_route_leg(declared->entry, crossing->destination, search);
}

static const struct declared_route *declare(struct zone *zone, const struct declared_route *route)
{
    uint64_t key = map_pair(route->from, route->to);
    const struct declared_route *earlier = map_get(routes_of(zone), key);
    if (earlier)
        return earlier;
    /* One block holds the route and its links. */
    size_t link_bytes = route->route.links.count * sizeof(struct link *);
    struct declared_route *copy = xmalloc(sizeof *copy + link_bytes);
    *copy = *route;
    copy->route.links.items = memcpy(copy + 1, route->route.links.items, link_bytes);
    map_add(routes_of(zone), key, copy);
    return NULL;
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
    .release = release,
};

const struct zone_kind routeless_zone_kind = {
    .name = "None",
    .bytes = sizeof(struct zone),
    .cross = cross_by_loopback,
};
