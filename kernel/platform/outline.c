#include "kernel/platform/outline.h"

#include "kernel/platform/assembly.h"
#include "kernel/platform/cluster.h"
#include "kernel/platform/star_zone.h"

#include <stdlib.h>

struct survey {
    struct platform *platform;
    struct outline outline;
    struct map parts_by_zone;
};

const struct outline_link *outline_link_of(const struct outline *outline, const struct link *link)
{
    return map_get(&outline->links_by_address, (uintptr_t)link);
}

static void add_link(struct outline *outline, const struct named_link *named)
{
    struct outline_link *link = NULL;
    for (size_t half = 0; half <= named->split; half++) {
        if (outline_link_of(outline, &named->links[half]))
            continue;
        if (!link) {
            link = xmalloc(sizeof *link);
            *link = (struct outline_link){.name = named->name,
                                          .place = named->place,
                                          .figures = {named->links->bandwidth.capacity, named->links->latency},
                                          .split = named->split,
                                          .fatpipe = named->links->fatpipe,
                                          .declared = !named->of_cluster,
                                          .number = outline->links.count};
            ARRAY_PUSH(outline->links, link);
        }
        map_add(&outline->links_by_address, (uintptr_t)&named->links[half], link);
    }
}

static const struct outline_link *use_link(struct survey *survey, const struct link *link)
{
    struct outline_link *used = link ? map_get(&survey->outline.links_by_address, (uintptr_t)link) : NULL;
    if (used)
        used->used = true;
    return used;
}

static struct part *add_part(struct survey *survey, struct part *parent, const char *name, struct place place)
{
    struct part *part = xcalloc(1, sizeof *part);
    *part = (struct part){.name = name, .place = place, .number = survey->outline.parts.count, .parent = parent};
    ARRAY_PUSH(survey->outline.parts, part);
    if (parent)
        ARRAY_PUSH(parent->members, part);
    return part;
}

static void describe_hosts(struct survey *survey, struct part *part, uint32_t first, uint32_t count)
{
    const struct cpu *cpu = platform_host_cpu(survey->platform, first);
    part->speed = cpu->speed;
    part->cores = cpu->cores;
    for (; part; part = part->parent) {
        if (part->host_count == 0)
            part->first_host = first;
        part->host_count += count;
    }
}

static struct link_figures figures_of(const struct link_bank *bank)
{
    return (struct link_figures){bank->bandwidth, bank->latency};
}

static void describe_cluster(struct survey *survey, struct part *part, const struct cluster *cluster)
{
    const struct name_family *family = CONTAINER_OF(cluster->radicals, struct name_family, radicals);
    part->type = PART_CLUSTER;
    part->is_flat = topology_of(cluster) == &flat_topology;
    part->switch_count = cluster->switch_count;
    part->cable_count = part->is_flat ? cluster->host_count : cluster->cable_count;
    part->cluster_links[CLUSTER_CABLE] = figures_of(&cluster->cables);
    part->cluster_links[CLUSTER_LOOPBACK] = figures_of(&cluster->loopback);
    part->cluster_links[CLUSTER_LIMITER] = figures_of(&cluster->limiters);
    if (part->is_flat)
        part->cluster_links[CLUSTER_BACKBONE] = figures_of(&cluster->backbone);
    _Static_assert(COUNT_OF(cluster->trunks) == TRUNK_SORTS, "a part has room for each bank of trunks");
    for (size_t i = 0; i < TRUNK_SORTS; i++)
        if (cluster->trunks[i].bandwidth > 0)
            part->trunk_bandwidths[part->trunk_count++] = cluster->trunks[i].bandwidth;
    describe_hosts(survey, part, family->first.host, cluster->host_count);
}

static struct gateway gateway_at(const struct survey *survey, struct point point)
{
    const struct part *zone = map_get(&survey->parts_by_zone, (uintptr_t)point.zone);
    return zone->type == PART_CLUSTER ? (struct gateway){zone, point.index}
                                      : (struct gateway){zone->members.items[point.index], 0};
}

static void add_route(struct survey *survey, struct part *zone, struct point from, struct point to,
                      const struct declared_route *declared, bool bypass)
{
    struct outline_route route = {.from = gateway_at(survey, from).part,
                                  .to = gateway_at(survey, to).part,
                                  .exit = gateway_at(survey, declared->exit),
                                  .entry = gateway_at(survey, declared->entry),
                                  .route = &declared->route,
                                  .place = declared->place,
                                  .bypass = bypass};
    ARRAY_PUSH(zone->routes, route);
    for (size_t i = 0; i < declared->route.links.count; i++)
        use_link(survey, declared->route.links.items[i]);
}

static int compare_routes(const void *first, const void *second)
{
    const struct outline_route *a = first;
    const struct outline_route *b = second;
    if (a->from != b->from)
        return a->from->number < b->from->number ? -1 : 1;
    if (a->to != b->to)
        return a->to->number < b->to->number ? -1 : 1;
    return a->bypass - b->bypass;
}

static void add_routes(struct survey *survey, struct part *part, struct zone *zone)
{
    const struct map *routes = zone->kind->routes ? zone->kind->routes(zone) : &(struct map){0};
    for (size_t i = 0; i < routes->capacity; i++) {
        const struct declared_route *route = routes->slots[i].value;
        if (route)
            add_route(survey, part, (struct point){zone, route->from}, (struct point){zone, route->to}, route, false);
    }
    for (size_t i = 0; i < zone->bypasses.count; i++) {
        const struct bypass *bypass = &zone->bypasses.items[i];
        add_route(survey, part, bypass->from, bypass->to, &bypass->way, true);
    }
    if (part->routes.count > 0)
        qsort(part->routes.items, part->routes.count, sizeof *part->routes.items, compare_routes);
}

static void describe_star(struct survey *survey, struct part *part, struct zone *zone)
{
    part->joining = JOINED_AT_CENTRE;
    part->needs_spokes = zone->kind == &star_zone_kind;
    part->backbone = use_link(survey, star_of(zone)->backbone);
    for (uint32_t i = 0; i < part->members.count; i++) {
        const struct spoke *spoke = star_spoke((struct point){zone, i});
        struct part *member = part->members.items[i];
        member->up = use_link(survey, spoke->up);
        member->down = use_link(survey, spoke->down);
        if (!member->kind)
            member->gateway.part = member;
        else if (spoke->gateway.zone)
            member->gateway = gateway_at(survey, spoke->gateway);
    }
}

static void add_zone(struct survey *survey, struct part *parent, struct zone *zone);

static void add_member(struct survey *survey, struct part *zone, const char *name)
{
    struct member member;
    if (!names_find(&survey->platform->names, name, &member))
        abort();
    if (member.type == MEMBER_ZONE) {
        add_zone(survey, zone, member.zone);
        return;
    }
    struct part *part = add_part(survey, zone, name, member.place);
    part->type = member.type == MEMBER_HOST ? PART_HOST : PART_ROUTER;
    if (part->type == PART_HOST)
        describe_hosts(survey, part, member.host, 1);
}

static void add_zone(struct survey *survey, struct part *parent, struct zone *zone)
{
    struct part *part = add_part(survey, parent, zone->name, zone->place);
    map_add(&survey->parts_by_zone, (uintptr_t)zone, part);
    part->kind = zone->kind->name;
    if (zone->kind->release == cluster_release) {
        describe_cluster(survey, part, cluster_of(zone));
        return;
    }
    part->type = PART_ZONE;
    part->joining = zone->kind->cross == floyd_zone_kind.cross ? JOINED_BY_CHAINS : JOINED_DIRECTLY;
    for (size_t i = 0; i < zone->member_names.count; i++)
        add_member(survey, part, zone->member_names.items[i]);
    if (zone_is_star(zone))
        describe_star(survey, part, zone);
    add_routes(survey, part, zone);
}

struct outline outline_of(struct platform *platform)
{
    struct survey survey = {.platform = platform};
    for (size_t i = 0; i < platform->links.entries.count; i++)
        add_link(&survey.outline, platform->links.entries.items[i]);
    add_zone(&survey, NULL, platform->zones.items[0]);
    for (size_t i = 0; i < platform->variations.profiles.count && !survey.outline.profile_unit; i++)
        survey.outline.profile_unit = platform->variations.profiles.items[i]->first_unit;
    map_clear(&survey.parts_by_zone, NULL);
    return survey.outline;
}

void outline_free(struct outline *outline)
{
    for (size_t i = 0; i < outline->parts.count; i++) {
        free(outline->parts.items[i]->members.items);
        free(outline->parts.items[i]->routes.items);
        free(outline->parts.items[i]);
    }
    for (size_t i = 0; i < outline->links.count; i++)
        free(outline->links.items[i]);
    free(outline->parts.items);
    free(outline->links.items);
    map_clear(&outline->links_by_address, NULL);
}
