/* The elements and attributes of a platform file, versions 2 to 4.1, with the function that reads each. */
#include "kernel/platform/reader.h"

#include <stdlib.h>

static const struct xml_attribute platform_attributes[] = {{.name = "version", .required = true}, {0}};

static const struct xml_attribute config_attributes[] = {{.name = "id"}, {0}};

static const struct xml_attribute prop_attributes[] = {
    {.name = "id", .required = true},
    {.name = "value", .required = true},
    {0},
};

static const struct xml_attribute zone_attributes[] = {
    {.name = "id", .required = true},
    {.name = "routing", .required = true},
    {0},
};

static const struct xml_attribute host_attributes[] = {
    {.name = "id", .required = true},
    {.name = "speed", .aliases = "power", .required = true},
    {.name = "core"},
    {.name = "pstate"},
    {.name = "coordinates"},
    {.name = "availability"},
    {.name = "state"},
    {.name = "speed_file", .aliases = "availability_file"},
    {.name = "state_file"},
    {.name = "interference_send", .dropped = true},
    {.name = "interference_recv", .dropped = true},
    {.name = "interference_send_recv", .dropped = true},
    {.name = "max_outgoing_rate", .dropped = true},
    {0},
};

static const struct xml_attribute router_attributes[] = {
    {.name = "id", .required = true},
    {.name = "coordinates"},
    {0},
};

static const struct xml_attribute cluster_attributes[] = {
    {.name = "id", .required = true},
    {.name = "prefix", .required = true},
    {.name = "suffix", .required = true},
    {.name = "radical", .required = true},
    {.name = "speed", .aliases = "power", .required = true},
    {.name = "core"},
    {.name = "bw", .required = true},
    {.name = "lat", .required = true},
    {.name = "sharing_policy"},
    {.name = "bb_bw"},
    {.name = "bb_lat"},
    {.name = "bb_sharing_policy"},
    {.name = "loopback_bw"},
    {.name = "loopback_lat"},
    {.name = "limiter_link"},
    {.name = "router_id"},
    {.name = "topology"},
    {.name = "topo_parameters"},
    {.name = "speed_file", .aliases = "availability_file"},
    {.name = "state_file"},
    {0},
};

static const struct xml_attribute link_attributes[] = {
    {.name = "id", .required = true},
    {.name = "bandwidth", .required = true},
    {.name = "latency"},
    {.name = "sharing_policy"},
    {.name = "state"},
    {.name = "bandwidth_file"},
    {.name = "latency_file"},
    {.name = "state_file"},
    {0},
};

static const struct xml_attribute route_attributes[] = {
    {.name = "src", .required = true},
    {.name = "dst", .required = true},
    {.name = "symmetrical"},
    {.name = "action"},
    {.name = "impact_on_src", .dropped = true},
    {.name = "impact_on_dst", .dropped = true},
    {.name = "impact_on_src_with_other_recv", .dropped = true},
    {.name = "impact_on_dst_with_other_send", .dropped = true},
    {0},
};

static const struct xml_attribute zone_route_attributes[] = {
    {.name = "src", .required = true},    {.name = "dst", .required = true}, {.name = "gw_src", .required = true},
    {.name = "gw_dst", .required = true}, {.name = "symmetrical"},           {0},
};

static const struct xml_attribute hop_attributes[] = {{.name = "id", .required = true}, {.name = "direction"}, {0}};

static const struct xml_attribute backbone_attributes[] = {
    {.name = "id", .required = true},
    {.name = "bandwidth", .required = true},
    {.name = "latency", .required = true},
    {0},
};

static const struct xml_attribute host_link_attributes[] = {
    {.name = "id", .required = true},
    {.name = "up", .required = true},
    {.name = "down", .required = true},
    {0},
};

static const struct xml_attribute cabinet_attributes[] = {
    {.name = "id", .required = true},
    {.name = "prefix", .required = true},
    {.name = "suffix", .required = true},
    {.name = "radical", .required = true},
    {.name = "speed", .aliases = "power", .required = true},
    {.name = "bw", .required = true},
    {.name = "lat", .required = true},
    {0},
};

static const struct xml_attribute peer_attributes[] = {
    {.name = "id", .required = true},
    {.name = "speed", .aliases = "power", .required = true},
    {.name = "bw_in", .required = true},
    {.name = "bw_out", .required = true},
    {.name = "coordinates", .required = true},
    {.name = "lat"},
    {.name = "speed_file", .aliases = "availability_file"},
    {.name = "state_file"},
    {0},
};

static const struct xml_attribute bypass_attributes[] = {
    {.name = "src", .required = true}, {.name = "dst", .required = true}, {.name = "gw_src"}, {.name = "gw_dst"}, {0},
};

static const struct xml_attribute zone_bypass_attributes[] = {
    {.name = "src", .required = true},
    {.name = "dst", .required = true},
    {.name = "gw_src", .required = true},
    {.name = "gw_dst", .required = true},
    {0},
};

static const struct xml_attribute disk_attributes[] = {
    {.name = "id"},
    {.name = "read_bw", .required = true},
    {.name = "write_bw", .required = true},
    {0},
};

static const struct xml_attribute trace_attributes[] = {
    {.name = "id", .required = true},
    {.name = "file"},
    {.name = "periodicity"},
    {0},
};

static const struct xml_attribute connection_attributes[] = {
    {.name = "kind"},
    {.name = "trace", .required = true},
    {.name = "element", .required = true},
    {0},
};

static const struct xml_attribute include_attributes[] = {{.name = "file", .required = true}, {0}};

static const char WRITE_OUT[] = "write out the hosts, links and routes that it stands for, or use a <cluster>";

static const struct xml_element elements[] = {
    {.name = "platform", .attributes = platform_attributes, .open = open_platform, .close = close_platform},
    {.name = "platform",
     .parents = "include",
     .attributes = platform_attributes,
     .open = open_included_platform,
     .transparent = true},
    {.name = "include",
     .parents = "platform zone config",
     .attributes = include_attributes,
     .open = open_include,
     .transparent = true},
    {.name = "config", .parents = "platform", .attributes = config_attributes},
    {.name = "zone",
     .aliases = "AS",
     .parents = "platform zone",
     .attributes = zone_attributes,
     .open = open_zone,
     .close = close_zone},
    {.name = "cluster", .parents = "platform zone", .attributes = cluster_attributes, .open = open_cluster},
    {.name = "host", .parents = "zone", .attributes = host_attributes, .open = open_host},
    {.name = "router", .parents = "zone", .attributes = router_attributes, .open = open_router},
    {.name = "link", .parents = "zone", .attributes = link_attributes, .open = open_link},
    {.name = "route", .parents = "zone", .attributes = route_attributes, .open = open_route, .close = close_route},
    {.name = "zoneRoute",
     .aliases = "ASroute",
     .parents = "zone",
     .attributes = zone_route_attributes,
     .open = open_zone_route,
     .close = close_route},
    {.name = "backbone", .parents = "zone", .attributes = backbone_attributes, .open = open_backbone},
    {.name = "host_link", .parents = "zone", .attributes = host_link_attributes, .open = open_host_link},
    {.name = "cabinet", .parents = "zone", .attributes = cabinet_attributes, .open = open_cabinet},
    {.name = "peer", .parents = "zone", .attributes = peer_attributes, .open = open_peer},
    {.name = "bypassRoute",
     .parents = "zone",
     .attributes = bypass_attributes,
     .open = open_bypass,
     .close = close_bypass},
    {.name = "bypassZoneRoute",
     .aliases = "bypassASroute",
     .parents = "zone",
     .attributes = zone_bypass_attributes,
     .open = open_bypass,
     .close = close_bypass},
    {.name = "link_ctn",
     .aliases = "link:ctn",
     .parents = "route zoneRoute bypassRoute bypassZoneRoute",
     .attributes = hop_attributes,
     .open = open_hop},
    {.name = "disk", .parents = "host", .attributes = disk_attributes, .open = open_disk},
    {.name = "trace",
     .parents = "platform zone",
     .attributes = trace_attributes,
     .open = open_trace,
     .close = close_trace,
     .text = add_trace_text},
    {.name = "trace_connect",
     .aliases = "trace:connect",
     .parents = "platform zone",
     .attributes = connection_attributes,
     .open = open_trace_connection},
    {.name = "prop", .parents = "config", .attributes = prop_attributes, .open = open_setting},
    {.name = "prop", .parents = "host", .attributes = prop_attributes, .open = open_host_property},
    {.name = "prop", .parents = "cluster", .attributes = prop_attributes, .open = open_cluster_property},
    {.name = "prop", .parents = "zone", .attributes = prop_attributes, .open = open_zone_property},
    {.name = "prop", .parents = "link", .attributes = prop_attributes, .open = open_link_property},
    {.name = "prop", .parents = "disk", .attributes = prop_attributes, .open = open_disk_property},

    {.name = "storage",
     .aliases = "storage_type mount mstorage",
     .skipped = true,
     .warning = "only a <disk> describes storage; remove it, with the other storage elements"},
    {.name = "random", .aliases = "model_prop gpu", .skipped = true, .warning = "it changes no prediction; remove it"},
    {.name = "actor",
     .aliases = "process",
     .skipped = true,
     .warning = "a platform starts nothing; a hostfile places the ranks of an MPI job"},

    {.name = "set", .aliases = "foreach route:multi", .refusal = WRITE_OUT},
    {.name = "platform_description", .refusal = "convert this version 1 file with SimGrid's simgrid_update_xml"},
    {0},
};

struct platform *platform_read(const char *path, const struct platform_config *config, struct options *options)
{
    struct reader reader = {.platform = platform_create(config), .options = options};
    bool good = xml_read(platform_keep_text(reader.platform, path), "platform", elements, &reader);
    free(reader.route.route.links.items);
    free(reader.way_back.links.items);
    forget_traces(&reader);
    map_clear(&reader.profiles, NULL);
    arena_clear(&reader.memory);
    if (good)
        return reader.platform;
    platform_destroy(reader.platform);
    return NULL;
}
