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
    map_clear(&zone->bypass_ends, NULL);
    map_clear(&zone->bypass_positions, NULL);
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

/* 0 if no bypass of the zone starts or ends there. */
static uint32_t end_number(const struct zone *zone, struct point end)
{
    return (uint32_t)(uintptr_t)map_get(&zone->bypass_ends, map_pair(end.zone->number, end.index));
}

static uint32_t add_end(struct zone *zone, struct point end)
{
    if (end_number(zone, end) == 0)
        map_add(&zone->bypass_ends, map_pair(end.zone->number, end.index), (void *)(zone->bypass_ends.count + 1));
    return end_number(zone, end);
}

static const struct bypass *bypass_between(const struct zone *zone, struct point from, struct point to)
{
    size_t number = (size_t)map_get(&zone->bypass_positions, map_pair(end_number(zone, from), end_number(zone, to)));
    return number ? &zone->bypasses.items[number - 1] : NULL;
}

const struct bypass *zone_add_bypass(struct zone *zone, const struct bypass *bypass)
{
    const struct bypass *earlier = bypass_between(zone, bypass->from, bypass->to);
    if (earlier)
        return earlier;
    uint32_t from = add_end(zone, bypass->from);
    uint32_t to = add_end(zone, bypass->to);
    ARRAY_PUSH(zone->bypasses, *bypass);
    map_add(&zone->bypass_positions, map_pair(from, to), (void *)zone->bypasses.count);
    return NULL;
}

/* The one whose farther end is nearest to its host wins, then the other end decides, and then the source's side. */
static const struct bypass *find_bypass(const struct crossing *crossing)
{
    if (crossing->zone->bypasses.count == 0)
        return NULL;
    const struct bypass *best = NULL;
    int best_rank = 0;
    int out = 0;
    for (struct point from = crossing->source; from.zone; from = from.zone->point, out++) {
        int in = 0;
        for (struct point to = crossing->destination; to.zone; to = to.zone->point, in++) {
            const struct bypass *bypass = bypass_between(crossing->zone, from, to);
            int rank = out > in ? 2 * (out * ZONE_DEPTH_LIMIT + in) + 1 : 2 * (in * ZONE_DEPTH_LIMIT + out);
            if (bypass && (!best || rank < best_rank)) {
                best = bypass;
                best_rank = rank;
            }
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
