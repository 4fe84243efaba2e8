/* Links, and the routes that are made of them. */
#include "kernel/platform/cluster_links.h"
#include "kernel/platform/reader.h"

#include <stdlib.h>
#include <string.h>

/* The network model takes time in the square of a route's length. */
enum { HOP_LIMIT = 1024 };

static const struct named_link *name_link(struct reader *reader, struct xml_value id, const char *ending,
                                          struct link *links, bool split)
{
    char name[4 * NAME_LIMIT];
    stpcpy(stpcpy(name, id.text), ending);
    const struct named_link *earlier = link_table_find(&reader->platform->links, name);
    if (!earlier)
        return link_table_add(&reader->platform->links, (struct named_link){name, id.place, links, split, false});
    diag_error(id.place, "the link name '%s' is taken at %s; give each link a name of its own", name,
               place_as_seen_from(earlier->place, id.place));
    return NULL;
}

bool name_links(struct reader *reader, struct xml_value id, struct link *links, bool split)
{
    reader->link = name_link(reader, id, "", links, split);
    if (!reader->link)
        return false;
    return !split || (name_link(reader, id, "_UP", &links[DIRECTION_UP], false) &&
                      name_link(reader, id, "_DOWN", &links[DIRECTION_DOWN], false));
}

bool open_link(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct xml_value id = xml_get(tag, "id");
    double bandwidth = 0;
    double latency = 0;
    enum sharing_policy policy = SHARING_SHARED;
    bool off;
    if (!check_name(id) || !read_is_off(tag, &off) || !read_sharing_policy(xml_get(tag, "sharing_policy"), &policy) ||
        !read_amount(reader, xml_get(tag, "bandwidth"), QUANTITY_BANDWIDTH, ABOVE_ZERO, &bandwidth) ||
        !read_amount(reader, xml_get(tag, "latency"), QUANTITY_TIME, ZERO_OR_MORE, &latency))
        return false;

    bool split = policy == SHARING_SPLIT_DUPLEX;
    size_t count = split ? 2 : 1;
    struct link *links = arena_alloc(&reader->platform->memory, count * sizeof *links);
    for (size_t i = 0; i < count; i++)
        link_init(&links[i], bandwidth, latency, policy == SHARING_FATPIPE);
    if (!name_links(reader, id, links, split))
        return false;
    for (size_t i = 0; off && i < count; i++)
        link_variation_of(&links[i])->state.initial = 0;
    return read_link_profiles(reader, tag);
}

bool read_member(const struct reader *reader, struct xml_value value, struct member *member)
{
    if (names_find(&reader->platform->names, value.text, member))
        return true;
    struct suggestion suggestion = suggestion_for(value.text);
    names_suggest(&reader->platform->names, &suggestion);
    return xml_reject(value, "is not a known host, router or zone; %sa name must be declared before its routes",
                      suggestion_sentence(&suggestion));
}

static struct point member_around(const struct zone *zone, struct point point)
{
    while (point.zone != zone)
        point = point.zone->point;
    return point;
}

static bool read_end(const struct reader *reader, struct xml_value value, struct member *end)
{
    if (!read_member(reader, value, end))
        return false;
    if (end->point.zone == reader->zone)
        return true;
    if (!zone_holds(reader->zone, end->point))
        return xml_reject(value, "is not inside zone '%s'; move this route to the zone that holds both its ends",
                          reader->zone->name);
    return xml_reject(value,
                      "is not directly inside zone '%s', whose routes join its own members; write a <zoneRoute> with "
                      "'%s', which holds it, at this end",
                      reader->zone->name,
                      reader->zone->member_names.items[member_around(reader->zone, end->point).index]);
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

static bool read_gateway(const struct reader *reader, struct xml_value value, struct member end,
                         struct xml_value gateway_value, struct point *gateway)
{
    struct member gate;
    bool has_no_router =
        end.type == MEMBER_ZONE && end.zone->kind->release == cluster_release && end.zone->kind != &flat_topology.kind;
    if (has_no_router && !names_find(&reader->platform->names, gateway_value.text, &gate))
        return xml_reject(gateway_value,
                          "does not exist, as a %s cluster has no router; name a host of '%s' as its gateway",
                          end.zone->kind->name, value.text);
    if (!read_member(reader, gateway_value, &gate))
        return false;
    *gateway = gate.point;
    bool inside = end.type == MEMBER_ZONE ? zone_holds(end.zone, gate.point) : point_equals(end.point, gate.point);
    return (inside && gate.type != MEMBER_ZONE) ||
           xml_reject(gateway_value, "cannot be the gateway of '%s'; name a host or a router inside it", value.text);
}

static bool read_zone_end(const struct reader *reader, struct xml_value value, struct xml_value gateway_value,
                          uint32_t *index, struct point *gateway)
{
    struct member end;
    if (!read_end(reader, value, &end))
        return false;
    *index = end.point.index;
    return read_gateway(reader, value, end, gateway_value, gateway);
}

static void clear_route(struct reader *reader, const struct xml_tag *tag)
{
    reader->route.place = tag->place;
    reader->route.route.links.count = 0;
    reader->way_back.links.count = 0;
}

static bool begin_route(struct reader *reader, const struct xml_tag *tag)
{
    if (!reader->zone->kind->declare)
        return diag_error(tag->place, "zone '%s' has routing=\"%s\", which takes no <%s>; set routing=\"Full\"",
                          reader->zone->name, reader->zone->kind->name, tag->name);
    int one_way = reader->version == 2;
    if (!read_choice(xml_get(tag, "symmetrical"), "YES NO", &one_way) ||
        !read_choice(xml_get(tag, "action"), "OVERRIDE", &(int){0}))
        return false;
    reader->symmetrical = !one_way;
    clear_route(reader, tag);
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

static void report_unknown_link(const struct reader *reader, struct xml_value id)
{
    struct suggestion suggestion = suggestion_for(id.text);
    for (size_t i = 0; i < reader->platform->links.entries.count; i++)
        suggestion_consider(&suggestion, reader->platform->links.entries.items[i]->name);
    xml_reject(id, "is not a known link; %sa <link> must be declared before its routes",
               suggestion_sentence(&suggestion));
}

const struct named_link *find_link(struct reader *reader, struct xml_value id)
{
    const struct named_link *named = link_table_find(&reader->platform->links, id.text);
    if (named)
        return named;
    bool split = false;
    struct link *links = find_cluster_link(reader->platform, id.text, &split);
    if (links)
        return link_table_add(&reader->platform->links, (struct named_link){id.text, id.place, links, split, true});
    report_unknown_link(reader, id);
    return NULL;
}

bool read_single_link(struct reader *reader, struct xml_value id, struct link **link)
{
    const struct named_link *named = find_link(reader, id);
    if (!named)
        return false;
    *link = named->links;
    return !named->split || xml_reject(id, "is a split-duplex link; write %s_UP or %s_DOWN", id.text, id.text);
}

bool open_hop(void *context, const struct xml_tag *tag)
{
    enum { NO_DIRECTION = DIRECTION_DOWN + 1 };
    struct reader *reader = context;
    struct xml_value id = xml_get(tag, "id");
    const struct named_link *named = find_link(reader, id);
    int direction = NO_DIRECTION;
    if (!named)
        return false;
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
                      "the route from '%s' to '%s' differs from the one of %s; remove one, or, if they are for "
                      "opposite directions, give both symmetrical=\"NO\"",
                      zone->member_names.items[route->from], zone->member_names.items[route->to],
                      place_as_seen_from(earlier->place, route->place));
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

static bool check_has_links(const struct declared_route *route)
{
    return route->route.links.count > 0 ||
           diag_error(route->place, "this route has no link; add a <link_ctn id=\"...\"/> inside it");
}

bool close_route(void *context)
{
    struct reader *reader = context;
    const struct declared_route *out = &reader->route;
    if (!check_has_links(out) || !declare(reader->zone, out))
        return false;
    if (!reader->symmetrical || out->from == out->to)
        return true;
    reverse(&reader->way_back);
    struct declared_route back = {out->to, out->from, out->entry, out->exit, reader->way_back, out->place};
    return declare(reader->zone, &back);
}

/* An end may be at any depth. With no gateway, it must be its own. */
static bool read_bypass_end(const struct reader *reader, struct xml_value value, struct xml_value gateway_value,
                            struct point *point, struct point *gateway)
{
    struct member end;
    if (!read_member(reader, value, &end))
        return false;
    if (!zone_holds(reader->zone, end.point))
        return xml_reject(value, "is not inside zone '%s'; move this bypass to a zone that holds both ends",
                          reader->zone->name);
    *point = end.point;
    return read_gateway(reader, value, end, gateway_value.text ? gateway_value : value, gateway);
}

bool open_bypass(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct declared_route *route = &reader->route;
    clear_route(reader, tag);
    if (!read_bypass_end(reader, xml_get(tag, "src"), xml_get(tag, "gw_src"), &reader->bypass_from, &route->exit) ||
        !read_bypass_end(reader, xml_get(tag, "dst"), xml_get(tag, "gw_dst"), &reader->bypass_to, &route->entry))
        return false;
    struct point around = member_around(reader->zone, route->exit);
    if (route->exit.zone != reader->zone && point_equals(around, member_around(reader->zone, route->entry)))
        diag_warning(tag->place, "this bypass has no effect, as both ends are in zone '%s'; move it there",
                     reader->zone->member_names.items[around.index]);
    return true;
}

bool close_bypass(void *context)
{
    struct reader *reader = context;
    struct bypass bypass = {reader->bypass_from, reader->bypass_to, reader->route};
    if (!check_has_links(&bypass.way))
        return false;
    struct route *route = &bypass.way.route;
    route->links.items =
        arena_copy(&reader->platform->memory, route->links.items, route->links.count * sizeof(struct link *));
    const struct bypass *earlier = zone_add_bypass(reader->zone, &bypass);
    return !earlier || diag_error(bypass.way.place, "this bypass has the same ends as the one of %s; remove one",
                                  place_as_seen_from(earlier->way.place, bypass.way.place));
}
