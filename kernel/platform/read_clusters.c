/* The <cluster> element. */
#include "kernel/platform/reader.h"

#include <inttypes.h>
#include <stdlib.h>

/* The name of a cluster's link is looked for in each of them. */
enum { CLUSTER_LIMIT = 10000 };

static const struct topology *const topologies[] = {&flat_topology, &fat_tree_topology, &torus_topology,
                                                    &dragonfly_topology};

static const struct topology *read_topology(struct xml_value value)
{
    if (!value.text)
        return &flat_topology;
    struct suggestion suggestion = suggestion_for(value.text);
    for (size_t i = 0; i < COUNT_OF(topologies); i++) {
        if (text_same_name(keyword_of(value).text, topologies[i]->kind.name))
            return topologies[i];
        suggestion_consider(&suggestion, topologies[i]->kind.name);
    }
    xml_reject(value, "is not supported; %suse FLAT, FAT_TREE, TORUS or DRAGONFLY", suggestion_sentence(&suggestion));
    return NULL;
}

/* Links that a cluster lacks when both of their values are 0 or absent. */
static bool read_optional_links(struct reader *reader, struct xml_value bandwidth, struct xml_value latency,
                                struct link_bank *links)
{
    if (!read_amount(reader, bandwidth, QUANTITY_BANDWIDTH, ZERO_OR_MORE, &links->bandwidth) ||
        !read_amount(reader, latency, QUANTITY_TIME, ZERO_OR_MORE, &links->latency))
        return false;
    return links->bandwidth > 0 || links->latency == 0 ||
           xml_reject(latency, "is for a link with no bandwidth; give a %s above 0 too", bandwidth.name);
}

static bool read_links(struct reader *reader, const struct xml_tag *tag, struct cluster *cluster)
{
    int backbone_is_fatpipe = 0;
    cluster->sharing = reader->version == 2 ? SHARING_SHARED : SHARING_SPLIT_DUPLEX;
    bool good =
        read_amount(reader, xml_get(tag, "bw"), QUANTITY_BANDWIDTH, ABOVE_ZERO, &cluster->cables.bandwidth) &&
        read_amount(reader, xml_get(tag, "lat"), QUANTITY_TIME, ZERO_OR_MORE, &cluster->cables.latency) &&
        read_sharing_policy(xml_get(tag, "sharing_policy"), &cluster->sharing) &&
        read_optional_links(reader, xml_get(tag, "bb_bw"), xml_get(tag, "bb_lat"), &cluster->backbone) &&
        read_choice(xml_get(tag, "bb_sharing_policy"), "SHARED FATPIPE", &backbone_is_fatpipe) &&
        read_optional_links(reader, xml_get(tag, "loopback_bw"), xml_get(tag, "loopback_lat"), &cluster->loopback) &&
        read_amount(reader, xml_get(tag, "limiter_link"), QUANTITY_BANDWIDTH, ZERO_OR_MORE,
                    &cluster->limiters.bandwidth);
    cluster->backbone.fatpipe = backbone_is_fatpipe;
    cluster->loopback.fatpipe = true;
    return good;
}

static void count_earlier_parts(const struct platform *platform, struct cluster *cluster)
{
    for (size_t i = platform->names.families.count; i-- > 0;) {
        const struct cluster *last = cluster_of(platform->names.families.items[i]->first.point.zone);
        if (last->zone.kind == cluster->zone.kind) {
            cluster->earlier_hosts = last->earlier_hosts + last->host_count;
            cluster->earlier_cables = last->earlier_cables + last->cable_count;
            return;
        }
    }
}

static bool read_shape(struct reader *reader, const struct xml_tag *tag, const struct topology *topology,
                       struct cluster *cluster)
{
    struct xml_value parameters = xml_get(tag, "topo_parameters");
    if (!topology->shape) {
        if (parameters.text && *parameters.text)
            diag_warning(parameters.place, "a flat cluster ignores topo_parameters; remove it, or give a topology");
        return true;
    }
    const char *problem = topology->shape(cluster, parameters.text ? parameters.text : "");
    if (problem)
        return xml_reject(parameters, "%s", problem);
    if (cluster->backbone.bandwidth > 0)
        diag_warning(xml_get(tag, "bb_bw").place, "a %s cluster has no backbone, and ignores bb_bw; remove it",
                     topology->kind.name);
    count_earlier_parts(reader->platform, cluster);
    return true;
}

bool read_radicals(struct xml_value value, uint32_t wanted, struct radicals *radicals)
{
    char *problem = radicals_parse(value.text, radicals);
    if (problem) {
        xml_reject(value, "%s", problem);
        free(problem);
        return false;
    }
    if (radicals->count < wanted) {
        xml_reject(value, "numbers %" PRIu64 " hosts, but the topology has %u; write 0-%u", radicals->count, wanted,
                   wanted - 1);
        radicals_free(radicals);
        return false;
    }
    if (wanted > 0 && radicals->count > wanted) {
        diag_warning(value.place,
                     "radical numbers %" PRIu64 " hosts, but the topology has only %u; the rest are dropped",
                     radicals->count, wanted);
        radicals_truncate(radicals, wanted);
    }
    return true;
}

static bool read_hosts(struct reader *reader, const struct xml_tag *tag, struct cluster *cluster)
{
    struct xml_value prefix = xml_get(tag, "prefix");
    struct xml_value suffix = xml_get(tag, "suffix");
    struct processor processor;
    struct radicals radicals;
    return check_name_part(prefix) && check_name_part(suffix) && read_processor(reader, tag, &processor) &&
           read_radicals(xml_get(tag, "radical"), cluster->host_count, &radicals) &&
           platform_add_cluster_hosts(reader->platform, &cluster->zone, prefix.text, suffix.text, radicals, processor);
}

static bool read_router(struct reader *reader, const struct xml_tag *tag, struct zone *zone)
{
    struct xml_value id = xml_get(tag, "router_id");
    char *name = id.text && *id.text
                     ? xstrdup(id.text)
                     : xformat("%s%s_router%s", xml_get(tag, "prefix").text, zone->name, xml_get(tag, "suffix").text);
    struct member router = {.type = MEMBER_ROUTER, .point = {zone, CLUSTER_ROUTER}, .place = id.place};
    bool good = names_add(&reader->platform->names, name, router) != NULL;
    free(name);
    return good;
}

bool open_cluster(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    if (reader->platform->names.families.count == CLUSTER_LIMIT)
        return diag_error(tag->place, "this cluster is past the limit of %d; merge some of them", CLUSTER_LIMIT);
    const struct topology *topology = read_topology(xml_get(tag, "topology"));
    struct zone *zone = topology ? read_zone(reader, tag, &topology->kind) : NULL;
    if (!zone)
        return false;
    struct cluster *cluster = cluster_of(zone);
    return read_links(reader, tag, cluster) && read_shape(reader, tag, topology, cluster) &&
           read_hosts(reader, tag, cluster) && (topology->shape || read_router(reader, tag, zone)) &&
           place_cluster_in_star(zone) && read_cluster_profiles(reader, tag);
}
