/* Links, and the routes that are made of them. */
#include "kernel/platform/reader.h"

#include <stdlib.h>
#include <string.h>

/* The network model takes time in the square of a route's length. */
enum { HOP_LIMIT = 1024 };

/* A split-duplex link has three names: its own, for the pair, and one for each half. */
struct named_link {
    const char *name;
    long line;
    struct link *links; /* by direction */
    bool split;
};

static bool name_link(struct reader *reader, struct xml_value id, const char *ending, struct link *links, bool split)
{
    const char *name = platform_keep(reader->platform, xformat("%s%s", id.text, ending));
    const struct named_link *earlier = map_get_name(&reader->links, name);
    if (earlier)
        return diag_error(id.place, "the link name '%s' is taken at line %ld; give each link a name of its own", name,
                          earlier->line);
    struct named_link *named = xmalloc(sizeof *named);
    *named = (struct named_link){name, id.place.line, links, split};
    map_add_name(&reader->links, name, named);
    return true;
}

bool open_link(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct xml_value id = xml_get(tag, "id");
    double bandwidth = 0;
    double latency = 0;
    enum sharing_policy policy = SHARING_SHARED;
    if (!check_name(id) || !check_switched_on(tag) || !read_sharing_policy(xml_get(tag, "sharing_policy"), &policy) ||
        !read_amount(reader, xml_get(tag, "bandwidth"), QUANTITY_BANDWIDTH, ABOVE_ZERO, &bandwidth) ||
        !read_amount(reader, xml_get(tag, "latency"), QUANTITY_TIME, ZERO_OR_MORE, &latency))
        return false;

    bool split = policy == SHARING_SPLIT_DUPLEX;
    size_t count = split ? 2 : 1;
    struct link *links = platform_keep(reader->platform, xcalloc(count, sizeof *links));
    for (size_t i = 0; i < count; i++)
        link_init(&links[i], bandwidth, latency, policy == SHARING_FATPIPE);
    if (!name_link(reader, id, "", links, split))
        return false;
    return !split || (name_link(reader, id, "_UP", &links[DIRECTION_UP], false) &&
                      name_link(reader, id, "_DOWN", &links[DIRECTION_DOWN], false));
}

static bool find_member(const struct reader *reader, struct xml_value value, struct member *member)
{
    if (names_find(&reader->platform->names, value.text, member))
        return true;
    struct suggestion suggestion = suggestion_for(value.text);
    names_suggest(&reader->platform->names, &suggestion);
    return xml_reject(value, "is not a known host, router or zone; %sa name must be declared before its routes",
                      suggestion_sentence(&suggestion));
}

static bool read_end(const struct reader *reader, struct xml_value value, struct member *end)
{
    if (!find_member(reader, value, end))
        return false;
    return end->point.zone == reader->zone ||
           xml_reject(value,
                      "is not directly inside zone '%s'; a route joins two members of its own zone, so move it, or "
                      "join the zones with a <zoneRoute>",
                      reader->zone->name);
}

static bool read_plain_end(const struct reader *reader, struct xml_value value, uint32_t *index, struct point *gateway)
{
    struct member end;
    if (!read_end(reader, value, &end))
        return false;
    *index = end.point.index;
    *gateway = end.point;
    return end.type != MEMBER_ZONE || xml_reject(value, "is a zone; use a <zoneRoute>, with gw_src and gw_dst");
}

static bool read_zone_end(const struct reader *reader, struct xml_value value, struct xml_value gateway_value,
                          uint32_t *index, struct point *gateway)
{
    struct member end;
    struct member gate;
    if (!read_end(reader, value, &end) || !find_member(reader, gateway_value, &gate))
        return false;
    *index = end.point.index;
    *gateway = gate.point;
    bool inside = end.type == MEMBER_ZONE ? zone_holds(end.zone, gate.point) : point_equals(end.point, gate.point);
    return (inside && gate.type != MEMBER_ZONE) ||
           xml_reject(gateway_value, "cannot be the gateway of '%s'; name a host or a router inside it", value.text);
}

static bool begin_route(struct reader *reader, const struct xml_tag *tag)
{
    if (!reader->zone->kind->declare)
        return diag_error(tag->place, "zone '%s' has routing=\"%s\", which takes no <%s>; set routing=\"Full\"",
                          reader->zone->name, reader->zone->kind->name, tag->name);
    int one_way = 0;
    if (!read_choice(xml_get(tag, "symmetrical"), "YES NO", &one_way))
        return false;
    reader->symmetrical = !one_way;
    reader->route.place = tag->place;
    reader->route.route.links.count = 0;
    reader->way_back.links.count = 0;
    return true;
}

bool open_route(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct declared_route *route = &reader->route;
    return begin_route(reader, tag) && read_plain_end(reader, xml_get(tag, "src"), &route->from, &route->exit) &&
           read_plain_end(reader, xml_get(tag, "dst"), &route->to, &route->entry);
}

bool open_zone_route(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct declared_route *route = &reader->route;
    return begin_route(reader, tag) &&
           read_zone_end(reader, xml_get(tag, "src"), xml_get(tag, "gw_src"), &route->from, &route->exit) &&
           read_zone_end(reader, xml_get(tag, "dst"), xml_get(tag, "gw_dst"), &route->to, &route->entry);
}

static bool report_unknown_link(const struct reader *reader, struct xml_value id)
{
    struct suggestion suggestion = suggestion_for(id.text);
    for (size_t i = 0; i < reader->links.capacity; i++) {
        const struct named_link *named = reader->links.slots[i].value;
        if (named)
            suggestion_consider(&suggestion, named->name);
    }
    return xml_reject(id, "is not a known link; %sa <link> must be declared before its routes",
                      suggestion_sentence(&suggestion));
}

bool open_hop(void *context, const struct xml_tag *tag)
{
    enum { NO_DIRECTION = DIRECTION_DOWN + 1 };
    struct reader *reader = context;
    struct xml_value id = xml_get(tag, "id");
    const struct named_link *named = map_get_name(&reader->links, id.text);
    int direction = NO_DIRECTION;
    if (!named)
        return report_unknown_link(reader, id);
    if (!read_choice(xml_get(tag, "direction"), "UP DOWN NONE", &direction))
        return false;
    if (named->split && direction == NO_DIRECTION)
        return xml_reject(id, "is a split-duplex link; add direction=\"UP\" or direction=\"DOWN\"");
    if (reader->way_back.links.count == HOP_LIMIT)
        return diag_error(tag->place, "this route is over the limit of %d links; shorten it", HOP_LIMIT);
    /* A link that is not split is the same in either direction. */
    route_add(&reader->route.route, &named->links[named->split && direction == DIRECTION_DOWN]);
    route_add(&reader->way_back, &named->links[named->split && direction == DIRECTION_UP]);
    return true;
}

static bool same_way(const struct declared_route *a, const struct declared_route *b)
{
    return point_equals(a->exit, b->exit) && point_equals(a->entry, b->entry) &&
           a->route.links.count == b->route.links.count &&
           memcmp(a->route.links.items, b->route.links.items, a->route.links.count * sizeof(struct link *)) == 0;
}

/* Old files spell out the way back of a symmetrical route, which leaves no doubt if the two agree. */
static bool declare(struct zone *zone, const struct declared_route *route)
{
    const struct declared_route *earlier = zone->kind->declare(zone, route);
    return !earlier || same_way(earlier, route) ||
           diag_error(route->place,
                      "the route from '%s' to '%s' differs from the one of line %ld; remove one, or, if they are for "
                      "opposite directions, give both symmetrical=\"NO\"",
                      zone->member_names.items[route->from], zone->member_names.items[route->to], earlier->place.line);
}

static void reverse(struct route *route)
{
    struct link **first = route->links.items;
    for (struct link **last = first + route->links.count - 1; first < last; first++, last--) {
        struct link *link = *first;
        *first = *last;
        *last = link;
    }
}

bool close_route(void *context)
{
    struct reader *reader = context;
    const struct declared_route *out = &reader->route;
    if (out->route.links.count == 0)
        return diag_error(out->place, "this route has no link; add a <link_ctn id=\"...\"/> inside it");
    if (!declare(reader->zone, out))
        return false;
    if (!reader->symmetrical || out->from == out->to)
        return true;
    reverse(&reader->way_back);
    struct declared_route back = {out->to, out->from, out->entry, out->exit, reader->way_back, out->place};
    return declare(reader->zone, &back);
}
