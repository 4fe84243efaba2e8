#include "tools/platform/reach.h"

#include <inttypes.h>
#include <stdlib.h>

enum way { OUTWARD, INWARD, WAYS };

/* What is known of a part, as a member of its zone. */
struct node {
    bool is_gateway[WAYS]; /* an outer route leaves, or enters, by it or by something that it holds */
    bool reached[WAYS];    /* from the anchor, and towards it */
    bool grouped, cut_off;
    ARRAY_OF(const struct part *) neighbours[WAYS];
};

struct reach {
    struct findings *findings;
    struct node *nodes; /* by number of part */
    struct map joined;  /* a route, by pair of such numbers */
};

static const char *const TYPE_NAMES[] = {
    [PART_HOST] = "host", [PART_ROUTER] = "router", [PART_CLUSTER] = "cluster", [PART_ZONE] = "zone"};

static struct node *node_of(const struct reach *reach, const struct part *part)
{
    return &reach->nodes[part->number];
}

static uint64_t pair_of(const struct part *from, const struct part *to)
{
    return map_pair((uint32_t)from->number, (uint32_t)to->number);
}

static bool is_joined(const struct reach *reach, const struct part *from, const struct part *to)
{
    return map_get(&reach->joined, pair_of(from, to)) != NULL;
}

static bool is_needed(const struct reach *reach, const struct part *from, const struct part *to)
{
    if (from->host_count > 0)
        return from != to && (to->host_count > 0 || node_of(reach, to)->is_gateway[OUTWARD]);
    return to->host_count > 0 && node_of(reach, from)->is_gateway[INWARD];
}

static const char *route_tag(const struct part *a, const struct part *b)
{
    return a->kind || b->kind ? "zoneRoute" : "route";
}

static void mark_gateway(struct reach *reach, const struct part *zone, const struct part *gateway, enum way way)
{
    for (; gateway->parent != zone; gateway = gateway->parent)
        node_of(reach, gateway)->is_gateway[way] = true;
}

static void note_route(struct reach *reach, const struct part *zone, struct outline_route *route)
{
    mark_gateway(reach, zone, route->exit.part, OUTWARD);
    mark_gateway(reach, zone, route->entry.part, INWARD);
    if (route->from == route->to || route->from->parent != route->to->parent || route->from->parent != zone ||
        is_joined(reach, route->from, route->to))
        return;
    map_add(&reach->joined, pair_of(route->from, route->to), route);
    ARRAY_PUSH(node_of(reach, route->from)->neighbours[OUTWARD], route->to);
    ARRAY_PUSH(node_of(reach, route->to)->neighbours[INWARD], route->from);
}

static void report_cut_off(struct reach *reach, const struct part *member, const struct part *other)
{
    node_of(reach, member)->cut_off = true;
    const struct part *zone = member->parent;
    findings_add(reach->findings, FINDING_UNREACHABLE, member->place,
                 "%s '%s' is unreachable: there is no route between it and '%s'; in zone '%s' (routing=\"%s\"), add a "
                 "<%s> with src=\"%s\"",
                 TYPE_NAMES[member->type], member->name, other->name, zone->name, zone->kind, route_tag(member, other),
                 member->name);
}

/* Zones that only have the routes that are declared. */

struct terminals {
    ARRAY_OF(const struct part *) with_hosts, all;
};

/* Those that `from` needs a route to, and perhaps itself. */
static const struct part *const *targets_of(const struct terminals *terminals, const struct part *from, size_t *count)
{
    *count = from->host_count > 0 ? terminals->all.count : terminals->with_hosts.count;
    return from->host_count > 0 ? terminals->all.items : terminals->with_hosts.items;
}

static struct terminals find_terminals(const struct reach *reach, const struct part *zone)
{
    struct terminals terminals = {0};
    for (size_t i = 0; i < zone->members.count; i++) {
        const struct part *member = zone->members.items[i];
        const struct node *node = node_of(reach, member);
        if (member->host_count > 0 && !node->cut_off)
            ARRAY_PUSH(terminals.with_hosts, member);
        if ((member->host_count > 0 || node->is_gateway[OUTWARD]) && !node->cut_off)
            ARRAY_PUSH(terminals.all, member);
    }
    return terminals;
}

static void free_terminals(struct terminals *terminals)
{
    free(terminals->with_hosts.items);
    free(terminals->all.items);
}

static bool is_alone(const struct node *node)
{
    return node->neighbours[OUTWARD].count + node->neighbours[INWARD].count == 0;
}

static void check_lone_members(struct reach *reach, const struct part *zone)
{
    struct terminals terminals = find_terminals(reach, zone);
    for (size_t i = 0; i < terminals.all.count; i++) {
        const struct part *member = terminals.all.items[i];
        size_t count = 0;
        const struct part *const *targets = targets_of(&terminals, member, &count);
        size_t other = count > 0 && targets[0] == member;
        if (other < count && is_alone(node_of(reach, member)))
            report_cut_off(reach, member, targets[other]);
    }
    free_terminals(&terminals);
}

static void check_ways_back(struct reach *reach, const struct part *zone)
{
    for (size_t i = 0; i < zone->routes.count; i++) {
        const struct outline_route *route = &zone->routes.items[i];
        if (map_get(&reach->joined, pair_of(route->from, route->to)) == route &&
            is_needed(reach, route->to, route->from) && !is_joined(reach, route->to, route->from))
            findings_add(reach->findings, FINDING_ONE_WAY, route->place,
                         "the route from '%s' to '%s' is one-way; add the way back, or make it symmetrical=\"YES\"",
                         route->from->name, route->to->name);
    }
}

/* How many of those that it needs are joined to it, either way: a route with no way back is reported apart. */
static size_t count_joined(const struct reach *reach, const struct part *member)
{
    const struct node *node = node_of(reach, member);
    size_t count = 0;
    for (int way = 0; way < WAYS; way++) {
        for (size_t i = 0; i < node->neighbours[way].count; i++) {
            const struct part *other = node->neighbours[way].items[i];
            count += is_needed(reach, member, other) && (way == OUTWARD || !is_joined(reach, member, other));
        }
    }
    return count;
}

static void check_all_pairs(struct reach *reach, const struct part *zone)
{
    struct terminals terminals = find_terminals(reach, zone);
    uint64_t missing = 0;
    const struct part *from = NULL;
    const struct part *to = NULL;
    for (size_t i = 0; i < zone->members.count; i++) {
        const struct part *member = zone->members.items[i];
        const struct node *node = node_of(reach, member);
        if (node->cut_off || (member->host_count == 0 && !node->is_gateway[INWARD]))
            continue;
        size_t count = 0;
        const struct part *const *targets = targets_of(&terminals, member, &count);
        missing += count - (member->host_count > 0) - count_joined(reach, member);
        for (size_t j = 0; missing > 0 && !to && j < count; j++) {
            from = member;
            if (targets[j] != from && !is_joined(reach, from, targets[j]) && !is_joined(reach, targets[j], from))
                to = targets[j];
        }
    }
    if (to)
        findings_add(reach->findings, FINDING_MISSING_ROUTES, zone->place,
                     "zone '%s' lacks %" PRIu64
                     " of its routes, counting each way, such as from '%s' to '%s'; add a <%s> "
                     "for each pair, or let routing=\"Floyd\" chain those that it has",
                     zone->name, missing, from->name, to->name, route_tag(from, to));
    free_terminals(&terminals);
}

/* Zones that chain their routes. All reach one another if each reaches one anchor, and is reached by it. */

static bool *mark_of(struct node *node, enum way way)
{
    return way == WAYS ? &node->grouped : &node->reached[way];
}

/* Marks all that lies that way, or either way for WAYS. Returns how many hosts that is. */
static uint64_t spread(struct reach *reach, const struct part *start, enum way way)
{
    ARRAY_OF(const struct part *) pending = {0};
    uint64_t hosts = 0;
    ARRAY_PUSH(pending, start);
    while (pending.count > 0) {
        const struct part *part = pending.items[--pending.count];
        struct node *node = node_of(reach, part);
        if (*mark_of(node, way))
            continue;
        *mark_of(node, way) = true;
        hosts += part->host_count;
        for (enum way side = OUTWARD; side < WAYS; side++)
            for (size_t i = 0; (way == WAYS || way == side) && i < node->neighbours[side].count; i++)
                ARRAY_PUSH(pending, node->neighbours[side].items[i]);
    }
    free(pending.items);
    return hosts;
}

/* In the largest group, so that it is the few who are blamed. */
static const struct part *choose_anchor(struct reach *reach, const struct part *zone)
{
    const struct part *anchor = NULL;
    uint64_t most = 0;
    for (size_t i = 0; i < zone->members.count; i++) {
        const struct part *member = zone->members.items[i];
        uint64_t hosts = member->host_count > 0 ? spread(reach, member, WAYS) : 0;
        if (hosts > most) {
            most = hosts;
            anchor = member;
        }
    }
    return anchor;
}

static void check_chains(struct reach *reach, const struct part *zone)
{
    const struct part *anchor = choose_anchor(reach, zone);
    if (!anchor)
        return;
    spread(reach, anchor, OUTWARD);
    spread(reach, anchor, INWARD);
    for (size_t i = 0; i < zone->members.count; i++) {
        const struct part *member = zone->members.items[i];
        const bool *reached = node_of(reach, member)->reached;
        bool lacks_out = is_needed(reach, anchor, member) && !reached[OUTWARD];
        bool lacks_in = is_needed(reach, member, anchor) && !reached[INWARD];
        if ((lacks_out || lacks_in) && !reached[OUTWARD] && !reached[INWARD])
            report_cut_off(reach, member, anchor);
        else if (lacks_out || lacks_in)
            findings_add(reach->findings, FINDING_ONE_WAY, member->place,
                         "the routes from '%s' to '%s' are one-way; add a way back, or make them symmetrical=\"YES\"",
                         (lacks_out ? member : anchor)->name, (lacks_out ? anchor : member)->name);
    }
}

static void check_spoke(struct reach *reach, const struct part *zone, const struct part *member)
{
    if (!member->gateway.part) {
        findings_add(reach->findings, FINDING_UNREACHABLE, member->place,
                     "zone '%s' is unreachable: it has no gateway to zone '%s'; give it a <router id=\"router_%s\">",
                     member->name, zone->name, member->name);
        return;
    }
    mark_gateway(reach, zone, member->gateway.part, OUTWARD);
    mark_gateway(reach, zone, member->gateway.part, INWARD);
    if (zone->needs_spokes && !member->up)
        findings_add(reach->findings, FINDING_UNREACHABLE, member->place,
                     "%s '%s' has no link of its own in zone '%s'; give it a <host_link>", TYPE_NAMES[member->type],
                     member->name, zone->name);
}

static void check_spokes(struct reach *reach, const struct part *zone)
{
    for (size_t i = 0; i < zone->members.count; i++) {
        const struct part *member = zone->members.items[i];
        if (member->host_count > 0 && member->host_count < zone->host_count)
            check_spoke(reach, zone, member);
    }
}

static void check_zone(struct reach *reach, const struct part *zone)
{
    /* Outer zones have come first, so this one's gateways are known. */
    for (size_t i = 0; i < zone->routes.count; i++)
        note_route(reach, zone, &zone->routes.items[i]);
    if (zone->joining == JOINED_AT_CENTRE) {
        check_spokes(reach, zone);
    } else if (zone->joining == JOINED_BY_CHAINS) {
        check_chains(reach, zone);
    } else {
        check_lone_members(reach, zone);
        check_ways_back(reach, zone);
        check_all_pairs(reach, zone);
    }
}

/* Which gateways a message passes between, in a zone that it only crosses, depends on the path. So some are tried. */
static void try_routes(const struct loaded *loaded, struct findings *findings)
{
    uint32_t hosts[SAMPLE_LIMIT];
    size_t count = sample_hosts(&loaded->outline, hosts);
    struct route route = {0};
    for (size_t i = 0; i < count * count; i++) {
        route.links.count = 0;
        if (platform_route(loaded->platform, hosts[i / count], hosts[i % count], false, &route))
            continue;
        char *from = platform_host_name(loaded->platform, hosts[i / count]);
        char *to = platform_host_name(loaded->platform, hosts[i % count]);
        findings_add(findings, FINDING_UNREACHABLE, (struct place){loaded->path, 0},
                     "there is no route from host '%s' to host '%s'; smpi-platform route tells which zone lacks one",
                     from, to);
        free(from);
        free(to);
        break;
    }
    free(route.links.items);
}

void check_reach(const struct loaded *loaded, struct findings *findings)
{
    const struct outline *outline = &loaded->outline;
    struct reach reach = {.findings = findings, .nodes = xcalloc(outline->parts.count, sizeof *reach.nodes)};
    for (size_t i = 0; i < outline->parts.count; i++)
        if (outline->parts.items[i]->type == PART_ZONE)
            check_zone(&reach, outline->parts.items[i]);
    const size_t *counts = findings->counts;
    if (counts[FINDING_UNREACHABLE] + counts[FINDING_ONE_WAY] + counts[FINDING_MISSING_ROUTES] == 0)
        try_routes(loaded, findings);
    for (size_t i = 0; i < outline->parts.count; i++)
        for (int way = 0; way < WAYS; way++)
            free(reach.nodes[i].neighbours[way].items);
    free(reach.nodes);
    map_clear(&reach.joined, NULL);
}
