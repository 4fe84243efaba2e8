#include "kernel/platform/platform.h"

#include "kernel/base/pool.h"
#include "kernel/platform/assembly.h"
#include "kernel/platform/star_zone.h"

const struct option platform_options[] = {
    {.name = "network/loopback-bw",
     .type = OPTION_AMOUNT,
     .quantity = QUANTITY_BANDWIDTH,
     .minimum = 1,
     .initial = "10GBps",
     .offset = offsetof(struct platform_config, loopback_bandwidth),
     .help = "Bandwidth between two ranks of one host, where the platform gives none."},
    {.name = "network/loopback-lat",
     .type = OPTION_AMOUNT,
     .quantity = QUANTITY_TIME,
     .initial = "0",
     .offset = offsetof(struct platform_config, loopback_latency),
     .help = "Latency between two ranks of one host, where the platform gives none."},
    {.name = "network/cluster-loopback",
     .type = OPTION_FLAG,
     .initial = "yes",
     .simgrid = "no",
     .offset = offsetof(struct platform_config, cluster_loopback),
     .help = "In a cluster with no loopback_bw, ranks of one host use the default loopback and not the host's links."},
    {.name = "network/cluster-fatpipe",
     .type = OPTION_FLAG,
     .initial = "yes",
     .simgrid = "no",
     .offset = offsetof(struct platform_config, cluster_fatpipe),
     .help = "Honour a cluster's sharing_policy=\"FATPIPE\". Otherwise it means SHARED."},
    {.name = "path",
     .type = OPTION_TEXTS,
     .initial = "",
     .offset = offsetof(struct platform_config, folders),
     .help = "One more folder in which to look for the profiles and included files that a platform names."},
    {.name = "random/seed",
     .type = OPTION_COUNT,
     .initial = "0",
     .offset = offsetof(struct platform_config, seed),
     .help = "Chooses the random numbers of stochastic profiles and drawn samples. The same seed gives the same run."},
    {.name = "disk/model", .aliases = "storage/model", .type = OPTION_IGNORED},
    {0},
};

static void free_cpu(void *cpu)
{
    cpu_destroy(cpu);
    pool_free(cpu, sizeof(struct cpu));
}

static void clear_details(struct host_details *details)
{
    for (size_t i = 0; i < details->disks.list.count; i++)
        properties_clear(&details->disks.list.items[i].properties);
    free(details->disks.list.items);
}

void platform_destroy(struct platform *platform)
{
    if (!platform)
        return;
    for (size_t i = 0; i < platform->details.count; i++)
        clear_details(platform->details.items[i]);
    for (size_t i = 0; i < platform->property_sets.count; i++)
        properties_clear(platform->property_sets.items[i]);
    for (size_t i = 0; i < platform->zones.count; i++)
        zone_destroy(platform->zones.items[i]);
    names_destroy(&platform->names);
    link_table_clear(&platform->links);
    link_destroy(&platform->loopback);
    map_clear(&platform->cpus, free_cpu);
    map_clear(&platform->link_properties, NULL);
    variations_clear(&platform->variations);
    arena_clear(&platform->memory);
    free(platform->details.items);
    free(platform->property_sets.items);
    free(platform->groups.items);
    free(platform->zones.items);
    free(platform);
}

uint32_t platform_host_count(const struct platform *platform)
{
    return platform->host_count;
}

double platform_top_speed(const struct platform *platform)
{
    double top = 0;
    for (size_t i = 0; i < platform->groups.count; i++)
        if (platform->groups.items[i].processor.speed > top)
            top = platform->groups.items[i].processor.speed;
    return top;
}

bool platform_find_host(const struct platform *platform, const char *name, uint32_t *host)
{
    struct member member;
    if (!names_find(&platform->names, name, &member) || member.type != MEMBER_HOST)
        return false;
    *host = member.host;
    return true;
}

static int locate_host(const void *key, const void *item)
{
    uint32_t host = *(const uint32_t *)key;
    const struct host_group *group = item;
    return host < group->first ? -1 : host - group->first >= group->count;
}

const struct host_group *platform_group_of(const struct platform *platform, uint32_t host)
{
    return bsearch(&host, platform->groups.items, platform->groups.count, sizeof(struct host_group), locate_host);
}

char *platform_host_name(const struct platform *platform, uint32_t host)
{
    const struct host_group *group = platform_group_of(platform, host);
    return group->family ? name_family_at(group->family, host - group->first) : xstrdup(group->name);
}

uint32_t platform_host_cores(const struct platform *platform, uint32_t host)
{
    return platform_group_of(platform, host)->processor.cores;
}

struct cpu *platform_host_cpu(struct platform *platform, uint32_t host)
{
    struct cpu *cpu = map_get(&platform->cpus, host);
    if (!cpu) {
        cpu = pool_alloc(sizeof *cpu);
        platform_start_cpu(platform, host, cpu);
        map_add(&platform->cpus, host, cpu);
    }
    return cpu;
}

static struct point point_of(const struct platform *platform, uint32_t host)
{
    const struct host_group *group = platform_group_of(platform, host);
    return (struct point){group->point.zone, group->point.index + (host - group->first)};
}

static _Noreturn void fail_for_route(const struct platform *platform, uint32_t source, uint32_t destination,
                                     const struct crossing *missing)
{
    const struct zone *zone = missing->zone;
    const struct zone *closed = zone_is_star(zone) ? star_closed_zone(missing) : NULL;
    if (closed)
        diag_fatal("no route from host '%s' to host '%s'; zone '%s' (%s:%ld) has no gateway, so add a "
                   "<router id=\"router_%s\"/> to it",
                   platform_host_name(platform, source), platform_host_name(platform, destination), closed->name,
                   closed->place.file, closed->place.line, closed->name);
    bool direct = missing->source.zone == zone && missing->destination.zone == zone;
    diag_fatal("no route from host '%s' to host '%s'; in zone '%s' (%s:%ld), %sadd a <%s> with src=\"%s\" dst=\"%s\"",
               platform_host_name(platform, source), platform_host_name(platform, destination), zone->name,
               zone->place.file, zone->place.line, zone->kind->declare ? "" : "set routing=\"Full\" and ",
               direct ? "route" : "zoneRoute", zone->member_names.items[missing->from],
               zone->member_names.items[missing->to]);
}

struct link *platform_loopback(struct platform *platform)
{
    const struct platform_config *config = platform->config;
    if (platform->loopback.bandwidth.capacity == 0)
        link_init(&platform->loopback, config->loopback_bandwidth, config->loopback_latency, true);
    return &platform->loopback;
}

bool platform_route(void *context, uint32_t source, uint32_t destination, bool required, struct route *route)
{
    struct platform *platform = context;
    struct route earlier = *route;
    struct route_search search = {.config = platform->config, .loopback = platform_loopback(platform), .route = route};
    bool found = zone_route(point_of(platform, source), point_of(platform, destination), &search);
    /* A torus, for one, has no link between a host and itself. */
    if (found && source == destination && route->links.count == earlier.links.count)
        route_add(route, &platform->loopback);
    if (found && (route->links.count > earlier.links.count || route->extra_latency > earlier.extra_latency))
        return true;
    if (required && found)
        diag_fatal(
            "no link between host '%s' and host '%s'; give each a <host_link>, or in a Vivaldi zone other coordinates",
            platform_host_name(platform, source), platform_host_name(platform, destination));
    if (required)
        fail_for_route(platform, source, destination, &search.missing);
    route->links.count = earlier.links.count;
    route->extra_latency = earlier.extra_latency;
    return false;
}
