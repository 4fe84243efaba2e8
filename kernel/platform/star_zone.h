/* kernel/platform/star_zone.h: zones where each host has a link up to the centre and one down from it.
 * Under "Cluster" the centre may be a backbone. Under "Vivaldi" the distance between the two ends adds a latency. */
#ifndef KERNEL_PLATFORM_STAR_ZONE_H
#define KERNEL_PLATFORM_STAR_ZONE_H

#include "kernel/platform/zone.h"

/* In milliseconds: a place on a plane, and a height above it. */
struct coordinates {
    double x, y, height;
};

struct spoke {
    struct link *up, *down; /* both or neither */
    struct coordinates coordinates;
    struct point gateway; /* of a member that is a zone; it has no zone if there is none */
};

struct star_zone {
    struct zone zone;
    struct map spokes; /* by member */
    struct link *backbone;
};

extern const struct zone_kind star_zone_kind, vivaldi_zone_kind;

/* All zeros at first. It lives as long as the zone. */
struct spoke *star_spoke(struct point member);

/* The zone at either end of a crossing that has no gateway, or NULL. */
const struct zone *star_closed_zone(const struct crossing *crossing);

static inline bool zone_is_star(const struct zone *zone)
{
    return zone->kind == &star_zone_kind || zone->kind == &vivaldi_zone_kind;
}

static inline struct star_zone *star_of(struct zone *zone)
{
    return CONTAINER_OF(zone, struct star_zone, zone);
}

#endif
