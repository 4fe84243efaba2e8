/* What version 4.1 asks of the tree: one zone at the top, an order within each, no route twice, and no host beside a
 * zone. Members keep their order, since it decides between paths of equal length. */
#include "tools/platform/upgrading.h"

#include <stdlib.h>
#include <string.h>

enum stage { STAGE_SETTINGS, STAGE_CONTENTS, STAGE_TRACES, STAGE_ROUTES, STAGE_ACTORS, STAGES };

static const char *const STAGE_TAGS[STAGES] = {
    [STAGE_SETTINGS] = "config prop",
    [STAGE_CONTENTS] = "zone cluster host router link backbone cabinet peer host_link",
    [STAGE_TRACES] = "trace",
    [STAGE_ROUTES] = "route zoneRoute bypassRoute bypassZoneRoute trace_connect",
    [STAGE_ACTORS] = "actor",
};

/* A list of elements, to append to. */
struct chain {
    struct element *first, *last;
};

static void append(struct chain *chain, struct element *element)
{
    *(chain->last ? &chain->last->next : &chain->first) = element;
    chain->last = element;
    element->next = NULL;
}

static struct element *take_first(struct element **list)
{
    struct element *first = *list;
    if (first)
        *list = first->next;
    return first;
}

/* A comment stays with what it follows. */
static enum stage stage_of(const struct element *element, enum stage previous)
{
    for (enum stage stage = STAGE_SETTINGS; stage < STAGES; stage++)
        if (markup_is(element, STAGE_TAGS[stage]))
            return stage;
    return previous;
}

static void put_in_order(struct element *parent)
{
    struct chain stages[STAGES] = {0};
    enum stage stage = STAGE_SETTINGS;
    for (struct element *child; (child = take_first(&parent->children));) {
        stage = stage_of(child, stage);
        append(&stages[stage], child);
    }
    struct chain all = {0};
    for (stage = STAGE_SETTINGS; stage < STAGES; stage++)
        for (struct element *child; (child = take_first(&stages[stage].first));)
            append(&all, child);
    parent->children = all.first;
}

static struct element *create_zone(struct upgrade *upgrade, const char *before, const char *name)
{
    struct element *zone = markup_create(&upgrade->memory, before, "zone");
    markup_set(&upgrade->memory, zone, "id", name);
    markup_set(&upgrade->memory, zone, "routing", "Full");
    return zone;
}

/* All that is not a setting or an actor goes into the top zone, which is made if there is none. */
static void fill_top_zone(struct upgrade *upgrade, struct element *root)
{
    struct element *top = root->children;
    while (top && (upgrade->from_version_2 || !markup_is(top, "zone")))
        top = top->next;
    if (!top && !upgrade->from_version_2)
        return;
    struct chain outside = {0};
    struct chain inside = {0};
    while (top && top->children)
        append(&inside, take_first(&top->children));
    for (struct element *child; (child = take_first(&root->children));) {
        bool stays =
            child == top || markup_is(child, "config actor") || (top && (!child->name || child->commented_out));
        append(stays ? &outside : &inside, child);
    }
    if (!top) {
        top = create_zone(upgrade, "\n", upgrade->original->outline.parts.items[0]->name);
        top->tail = root->tail;
        root->tail = "\n";
        append(&outside, top);
    }
    top->children = inside.first;
    root->children = outside.first;
}

static const char *way_between(struct upgrade *upgrade, const char *from, const char *to)
{
    return upgrade_keep(upgrade, xformat("%zu %s%s", strlen(from), from, to));
}

/* The reader takes a route twice if both say the same. */
static void declare_once(struct upgrade *upgrade, struct element *route, struct map *declared)
{
    const char *from = markup_get(route, "src");
    const char *to = markup_get(route, "dst");
    const char *out = way_between(upgrade, from, to);
    const char *back = way_between(upgrade, to, from);
    struct element *earlier = map_get_name(declared, out);
    const char *symmetrical = markup_get(route, "symmetrical");
    bool both_ways = !symmetrical || strcmp(symmetrical, "YES") == 0;
    bool adds_back = both_ways && strcmp(from, to) != 0 && !map_get_name(declared, back);
    if (adds_back)
        map_add_name(declared, back, route);
    if (earlier && adds_back)
        markup_set(&upgrade->memory, earlier, "symmetrical", "YES");
    route->commented_out = earlier != NULL;
    if (earlier)
        return;
    map_add_name(declared, out, route);
    if (both_ways && !adds_back)
        markup_set(&upgrade->memory, route, "symmetrical", "NO");
}

static void remove_repeated_routes(struct upgrade *upgrade, struct element *zone)
{
    struct map declared = {0};
    for (struct element *child = zone->children; child; child = child->next)
        if (markup_is(child, "route zoneRoute"))
            declare_once(upgrade, child, &declared);
    map_clear(&declared, NULL);
}

static bool holds(const struct element *zone, const char *tags)
{
    const struct element *child = zone->children;
    while (child && !markup_is(child, tags))
        child = child->next;
    return child != NULL;
}

/* Turns the element into a zone that holds it. */
static void wrap_in_zone(struct upgrade *upgrade, struct element *member)
{
    const char *name = markup_get(member, "id");
    do
        name = upgrade_keep(upgrade, xformat("%s_zone", name));
    while (map_get_name(&upgrade->names, name));
    map_add_name(&upgrade->names, name, member);
    struct element *zone = create_zone(upgrade, member->before, name);
    zone->next = member->next;
    zone->children = arena_copy(&upgrade->memory, member, sizeof *member);
    zone->children->before = "";
    zone->children->next = NULL;
    *member = *zone;
}

static void lead_to_zone(struct upgrade *upgrade, struct element *route, const char *end, const char *gateway,
                         const struct map *wrapped)
{
    const struct element *zone = map_get_name(wrapped, markup_get(route, end));
    if (!zone)
        return;
    markup_set(&upgrade->memory, route, gateway, markup_get(route, end));
    markup_set(&upgrade->memory, route, end, markup_get(zone, "id"));
}

/* A route from a host to itself follows it into its zone, which then comes after the links. */
static void reroute(struct upgrade *upgrade, struct element *route, const struct map *wrapped)
{
    struct element *zone = map_get_name(wrapped, markup_get(route, "src"));
    if (zone && strcmp(markup_get(route, "src"), markup_get(route, "dst")) == 0) {
        struct element *moved = arena_copy(&upgrade->memory, route, sizeof *route);
        moved->next = NULL;
        zone->children->next = moved;
        *route = (struct element){.before = "", .after = "", .next = route->next};
        return;
    }
    route->name = "zoneRoute";
    lead_to_zone(upgrade, route, "src", "gw_src", wrapped);
    lead_to_zone(upgrade, route, "dst", "gw_dst", wrapped);
}

static void put_links_first(struct element *zone)
{
    struct chain links = {0};
    struct chain others = {0};
    for (struct element *child; (child = take_first(&zone->children));)
        append(markup_is(child, "prop link") ? &links : &others, child);
    *(links.last ? &links.last->next : &links.first) = others.first;
    zone->children = links.first;
}

static void separate_hosts_from_zones(struct upgrade *upgrade, struct element *zone)
{
    if (!holds(zone, "zone cluster") || !holds(zone, "host router cabinet"))
        return;
    const char *routing = markup_get(zone, "routing");
    if (strcmp(routing, "Cluster") == 0 || strcmp(routing, "Vivaldi") == 0 || holds(zone, "bypassRoute")) {
        upgrade_warn(upgrade, zone, "this zone holds both hosts and zones");
        return;
    }
    struct map wrapped = {0};
    bool has_loops = false;
    for (struct element *child = zone->children; child; child = child->next) {
        if (markup_is(child, "host router")) {
            map_add_name(&wrapped, markup_get(child, "id"), child);
            wrap_in_zone(upgrade, child);
        } else if (markup_is(child, "route zoneRoute")) {
            reroute(upgrade, child, &wrapped);
            has_loops |= !child->name;
        }
    }
    if (has_loops)
        put_links_first(zone);
    map_clear(&wrapped, NULL);
}

static bool names_a_link(const struct element *element)
{
    const struct element *child = element->children;
    while (child && !names_a_link(child))
        child = child->next;
    return child || markup_is(element, "link_ctn host_link");
}

/* SimGrid takes a zone that opens with a link for one of hosts. So in a zone of zones such links go after its first
 * member, or into it if they may be needed there. */
static void open_with_a_member(struct element *zone)
{
    struct element *member = zone->children;
    while (member && !markup_is(member, "zone cluster peer"))
        member = member->next;
    if (!member)
        return;
    struct chain links = {0};
    struct element **place = &zone->children;
    while (*place && *place != member) {
        if (markup_is(*place, "link backbone"))
            append(&links, take_first(place));
        else
            place = &(*place)->next;
    }
    if (links.first) {
        place = names_a_link(member) ? &member->children : &member->next;
        while (*place && markup_is(*place, "prop"))
            place = &(*place)->next;
        links.last->next = *place;
        *place = links.first;
    }
    for (struct element *child = member; child; child = child->next)
        if (markup_is(child, "zone"))
            open_with_a_member(child);
}

static void arrange_zones(struct upgrade *upgrade, struct element *parent)
{
    for (struct element *zone = parent->children; zone; zone = zone->next) {
        if (!markup_is(zone, "zone"))
            continue;
        arrange_zones(upgrade, zone);
        put_in_order(zone);
        remove_repeated_routes(upgrade, zone);
        separate_hosts_from_zones(upgrade, zone);
    }
}

void upgrade_structure(struct upgrade *upgrade, struct element *root)
{
    const struct outline *outline = &upgrade->original->outline;
    for (size_t i = 0; i < outline->parts.count; i++)
        map_add_name(&upgrade->names, outline->parts.items[i]->name, root);
    fill_top_zone(upgrade, root);
    put_in_order(root);
    arrange_zones(upgrade, root);
    open_with_a_member(root);
    map_clear(&upgrade->names, NULL);
}
