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

static bool cross(const struct crossing *crossing, struct route_search *search)
{
    if (crossing->from == crossing->to && search->config->cluster_loopback) {
        route_add(search->route, search->loopback);
        return true;
    }
    const struct spoke *from = star_spoke(crossing->source);
    const struct spoke *to = star_spoke(crossing->destination);
    route_add(search->route, from->up);
    if (from->up || to->down)
        route_add(search->route, star_of(crossing->zone)->backbone);
    /* A link that was crossed on the way up does not count again. */
    if (to->down != from->up)
        route_add(search->route, to->down);
    search->route->extra_latency += seconds_between(from->coordinates, to->coordinates);
    return true;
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
