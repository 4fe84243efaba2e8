/* The elements and attributes of a platform file, versions 3 to 4.1, with the function that reads each. */
#include "kernel/platform/reader.h"

#include <stdlib.h>

static const char NO_PROFILE[] = "speeds, bandwidths, latencies and states cannot vary over time, so remove it";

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
    {0},
};

static const struct xml_attribute link_attributes[] = {
    {.name = "id", .required = true},
    {.name = "bandwidth", .required = true},
    {.name = "latency"},
    {.name = "sharing_policy"},
    {.name = "state"},
    {0},
};

static const struct xml_attribute route_attributes[] = {
    {.name = "src", .required = true},
    {.name = "dst", .required = true},
    {.name = "symmetrical"},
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
    {0},
};

static const struct xml_attribute bypass_attributes[] = {
    {.name = "src", .required = true},
    {.name = "dst", .required = true},
    {0},
};

static const struct xml_attribute zone_bypass_attributes[] = {
    {.name = "src", .required = true},
    {.name = "dst", .required = true},
    {.name = "gw_src", .required = true},
    {.name = "gw_dst", .required = true},
    {0},
};

static const struct xml_element elements[] = {
    {.name = "platform", .attributes = platform_attributes, .open = open_platform, .close = close_platform},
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
     .parents = "route zoneRoute bypassRoute bypassZoneRoute",
     .attributes = hop_attributes,
     .open = open_hop},
    {.name = "prop", .parents = "host cluster", .attributes = prop_attributes, .open = open_host_property},
    {.name = "prop", .parents = "config", .attributes = prop_attributes, .open = open_setting},
    {.name = "prop", .parents = "zone link", .attributes = prop_attributes},

    /* These change no prediction. A trace acts only once it is connected. */
    {.name = "disk", .aliases = "storage storage_type mount mstorage", .skipped = true},
    {.name = "trace", .aliases = "random model_prop gpu", .skipped = true},

    {.name = "trace_connect", .refusal = NO_PROFILE},
    {.name = "include", .refusal = "paste the other file's elements in its place"},
    {.name = "actor", .aliases = "process", .refusal = "remove it, and place the ranks with a hostfile"},
    {.name = "platform_description", .refusal = "convert this version 1 file with SimGrid's simgrid_update_xml"},
    {0},
};

struct platform *platform_read(const char *path, const struct platform_config *config, struct options *options)
{
    struct reader reader = {.platform = platform_create(config), .options = options};
    bool good = xml_read(platform_keep_text(reader.platform, path), "platform", elements, &reader);
    free(reader.route.route.links.items);
    free(reader.way_back.links.items);
    if (good)
        return reader.platform;
    platform_destroy(reader.platform);
    return NULL;
}
