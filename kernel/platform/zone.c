#include "kernel/platform/zone.h"

#include <stdlib.h>

struct zone *zone_create(const struct zone_kind *kind, struct zone *parent, const char *name, struct place place)
{
    struct zone *zone = xcalloc(1, kind->bytes);
    *zone = (struct zone){.kind = kind, .name = name, .place = place, .depth = parent ? parent->depth + 1 : 1};
    if (parent)
        zone->point = zone_add_member(parent, name);
    return zone;
}

void zone_destroy(struct zone *zone)
{
    if (zone->kind->release)
        zone->kind->release(zone);
    free(zone->member_names.items);
    free(zone->bypasses.items);
    free(zone);
}

struct point zone_add_member(struct zone *zone, const char *name)
{
    ARRAY_PUSH(zone->member_names, name);
    return (struct point){zone, (uint32_t)zone->member_names.count - 1};
}

bool zone_holds(const struct zone *zone, struct point point)
{
    while (point.zone && point.zone != zone)
        point = point.zone->point;
    return point.zone != NULL;
}

/* How many zones out from `point` the other one is, or -1 if it is not around it. */
static int levels_out(struct point point, struct point around)
{
    for (int levels = 0; point.zone; levels++, point = point.zone->point)
        if (point_equals(point, around))
            return levels;
    return -1;
}

/* The one whose farther end is nearest to its host wins, then the other end decides, and then the source's side. */
static const struct bypass *find_bypass(const struct crossing *crossing)
{
    const struct bypass *best = NULL;
    int best_rank = 0;
    for (size_t i = 0; i < crossing->zone->bypasses.count; i++) {
        const struct bypass *bypass = &crossing->zone->bypasses.items[i];
        int out = levels_out(crossing->source, bypass->from);
        int in = levels_out(crossing->destination, bypass->to);
        int rank = out > in ? 2 * (out * ZONE_DEPTH_LIMIT + in) + 1 : 2 * (in * ZONE_DEPTH_LIMIT + out);
        if (out >= 0 && in >= 0 && (!best || rank < best_rank)) {
            best = bypass;
            best_rank = rank;
        }
    }
    return best;
}

bool zone_route(struct point source, struct point destination, struct route_search *search)
{
    struct point from = source;
    struct point to = destination;
    while (from.zone != to.zone) {
        if (from.zone->depth > to.zone->depth)
            from = from.zone->point;
        else
            to = to.zone->point;
    }
    struct crossing crossing = {from.zone, from.index, to.index, source, destination};
    const struct bypass *bypass = find_bypass(&crossing);
    if (bypass)
        return zone_follow(source, &bypass->way, search) && zone_route_leg(bypass->way.entry, destination, search);
    if (crossing.zone->kind->cross(&crossing, search))
        return true;
    if (!search->missing.zone)
        search->missing = crossing;
    return false;
}

bool zone_route_leg(struct point source, struct point destination, struct route_search *search)
{
    return point_equals(source, destination) || zone_route(source, destination, search);
}

bool zone_follow(struct point source, const struct declared_route *declared, struct route_search *search)
{
    if (!zone_route_leg(source, declared->exit, search))
        return false;
    for (size_t i = 0; i < declared->route.links.count; i++)
        route_add(search->route, declared->route.links.items[i]);
    return true;
}
