#include "kernel/platform/star_zone.h"

#include <math.h>
#include <stdlib.h>

struct spoke *star_spoke(struct point member)
{
    struct map *spokes = &star_of(member.zone)->spokes;
    struct spoke *spoke = map_get(spokes, member.index);
    if (!spoke) {
        spoke = xcalloc(1, sizeof *spoke);
        map_add(spokes, member.index, spoke);
    }
    return spoke;
}

static double seconds_between(struct coordinates a, struct coordinates b)
{
    return (hypot(a.x - b.x, a.y - b.y) + fabs(a.height) + fabs(b.height)) / 1000;
}

/* Where the member that is or holds `end` meets the star. */
static struct point gateway_of(const struct crossing *crossing, uint32_t member, struct point end)
{
    return end.zone == crossing->zone ? end : star_spoke((struct point){crossing->zone, member})->gateway;
}

const struct zone *star_closed_zone(const struct crossing *crossing)
{
    const struct zone *zone = NULL;
    if (!gateway_of(crossing, crossing->from, crossing->source).zone)
        zone = crossing->source.zone;
    else if (!gateway_of(crossing, crossing->to, crossing->destination).zone)
        zone = crossing->destination.zone;
    while (zone && zone->point.zone != crossing->zone)
        zone = zone->point.zone;
    return zone;
}

static bool cross(const struct crossing *crossing, struct route_search *search)
{
    if (crossing->from == crossing->to && search->config->cluster_loopback) {
        route_add(search->route, search->loopback);
        return true;
    }
    if (star_closed_zone(crossing) ||
        !zone_route_leg(crossing->source, gateway_of(crossing, crossing->from, crossing->source), search))
        return false;
    const struct spoke *from = star_spoke((struct point){crossing->zone, crossing->from});
    const struct spoke *to = star_spoke((struct point){crossing->zone, crossing->to});
    route_add(search->route, from->up);
    if (from->up || to->down)
        route_add(search->route, star_of(crossing->zone)->backbone);
    /* A link that was crossed on the way up does not count again. */
    if (to->down != from->up)
        route_add(search->route, to->down);
    search->route->extra_latency += seconds_between(from->coordinates, to->coordinates);
    return zone_route_leg(gateway_of(crossing, crossing->to, crossing->destination), crossing->destination, search);
}

static void release(struct zone *zone)
{
    map_clear(&star_of(zone)->spokes, free);
}

const struct zone_kind star_zone_kind = {
    .name = "Cluster",
    .bytes = sizeof(struct star_zone),
    .cross = cross,
    .release = release,
};

const struct zone_kind vivaldi_zone_kind = {
    .name = "Vivaldi",
    .bytes = sizeof(struct star_zone),
    .cross = cross,
    .release = release,
};
