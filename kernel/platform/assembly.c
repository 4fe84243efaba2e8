#include "kernel/platform/assembly.h"

#include "kernel/platform/cluster.h"

#include <inttypes.h>
#include <stdlib.h>

struct platform *platform_create(const struct platform_config *config)
{
    struct platform *platform = xcalloc(1, sizeof *platform);
    platform->config = config;
    return platform;
}

const char *platform_keep_text(struct platform *platform, const char *text)
{
    return arena_copy_text(&platform->memory, text);
}

struct zone *platform_add_zone(struct platform *platform, const struct zone_kind *kind, struct zone *parent,
                               const char *name, struct place place)
{
    if (parent && parent->depth == ZONE_DEPTH_LIMIT) {
        diag_error(place, "zone '%s' is nested past the limit of %d levels; merge some of the zones around it", name,
                   ZONE_DEPTH_LIMIT);
        return NULL;
    }
    struct zone *zone = zone_create(kind, parent, platform_keep_text(platform, name), place);
    zone->number = (uint32_t)platform->zones.count;
    ARRAY_PUSH(platform->zones, zone);
    struct member member = {.type = MEMBER_ZONE, .point = zone->point, .zone = zone, .place = place};
    return names_add(&platform->names, zone->name, member) ? zone : NULL;
}

static bool check_room(const struct platform *platform, uint64_t hosts, struct place place)
{
    uint64_t total = platform->host_count + hosts;
    return total <= HOST_LIMIT ||
           diag_error(place, "this makes %" PRIu64 " hosts, over the limit of %d; declare fewer", total, HOST_LIMIT);
}

static void add_group(struct platform *platform, struct host_group group)
{
    group.first = platform->host_count;
    platform->host_count += group.count;
    ARRAY_PUSH(platform->groups, group);
}

bool platform_add_host(struct platform *platform, struct zone *zone, const char *name, struct processor processor,
                       struct place place)
{
    struct member host = {
        .type = MEMBER_HOST, .point = zone_next_member(zone), .host = platform->host_count, .place = place};
    name = check_room(platform, 1, place) ? names_add(&platform->names, name, host) : NULL;
    if (!name)
        return false;
    zone_add_member(zone, name);
    add_group(platform, (struct host_group){.count = 1, .point = host.point, .name = name, .processor = processor});
    return true;
}

bool platform_add_cluster_hosts(struct platform *platform, struct zone *cluster, const char *prefix, const char *suffix,
                                struct radicals radicals, struct processor processor)
{
    if (!check_room(platform, radicals.count, cluster->place)) {
        radicals_free(&radicals);
        return false;
    }
    struct name_family family = {
        .prefix = platform_keep_text(platform, prefix),
        .suffix = platform_keep_text(platform, suffix),
        .radicals = radicals,
        .first = {.type = MEMBER_HOST, .point = {cluster, 0}, .host = platform->host_count, .place = cluster->place},
    };
    struct host_group group = {.count = (uint32_t)radicals.count, .point = family.first.point, .processor = processor};
    group.family = names_add_family(&platform->names, family);
    if (!group.family)
        return false;
    cluster_of(cluster)->host_count = group.count;
    cluster_of(cluster)->radicals = &group.family->radicals;
    add_group(platform, group);
    return true;
}

struct host_details *platform_details_of(struct platform *platform, struct processor *processor)
{
    if (!processor->details) {
        processor->details = arena_alloc(&platform->memory, sizeof *processor->details);
        processor->details->availability = 1;
        ARRAY_PUSH(platform->details, processor->details);
    }
    return processor->details;
}

struct host_details *platform_last_details(struct platform *platform)
{
    return platform_details_of(platform, &platform->groups.items[platform->groups.count - 1].processor);
}

struct platform *platform_flat_cluster(uint32_t hosts, double speed, double bandwidth, double latency,
                                       const struct platform_config *config)
{
    struct platform *platform = platform_create(config);
    struct zone *zone = platform_add_zone(platform, &flat_topology.kind, NULL, "cluster", NO_PLACE);
    cluster_of(zone)->sharing = SHARING_SPLIT_DUPLEX;
    cluster_of(zone)->cables = (struct link_bank){.bandwidth = bandwidth, .latency = latency};
    if (!platform_add_cluster_hosts(platform, zone, "host", "", radicals_from_to(1, hosts),
                                    (struct processor){.speed = speed, .cores = 1}))
        abort();
    return platform;
}

void platform_set_cores(struct platform *platform, uint32_t cores)
{
    for (size_t i = 0; i < platform->groups.count; i++)
        platform->groups.items[i].processor.cores = cores;
}
