/* Disks, and the properties of hosts, clusters, disks, links and zones. */
#include "kernel/platform/reader.h"

#include <string.h>

/* Each is compared with the others of its host. */
enum { DISK_LIMIT = 1024 };

static bool add_property(struct reader *reader, const struct xml_tag *tag, struct properties *properties)
{
    struct platform *platform = reader->platform;
    const char *key = xml_get(tag, "id").text;
    if (properties_find(properties, key))
        return true;
    struct property property = {platform_keep_text(platform, key),
                                platform_keep_text(platform, xml_get(tag, "value").text), tag->place};
    properties_add(properties, arena_copy(&platform->memory, &property, sizeof property));
    return true;
}

static struct properties *made_if_absent(struct platform *platform, struct properties **properties)
{
    if (!*properties) {
        *properties = arena_alloc(&platform->memory, sizeof **properties);
        ARRAY_PUSH(platform->property_sets, *properties);
    }
    return *properties;
}

bool open_host_property(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct host_details *details = platform_last_details(reader->platform);
    return add_property(reader, tag, made_if_absent(reader->platform, &details->properties));
}

bool open_cluster_property(void *context, const struct xml_tag *tag)
{
    struct platform *platform = ((struct reader *)context)->platform;
    struct zone *cluster = platform->zones.items[platform->zones.count - 1];
    cluster->properties = made_if_absent(platform, &platform_last_details(platform)->properties);
    return add_property(context, tag, cluster->properties);
}

bool open_zone_property(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    return add_property(reader, tag, made_if_absent(reader->platform, &reader->zone->properties));
}

bool open_link_property(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct map *by_link = &reader->platform->link_properties;
    struct properties *properties = map_get(by_link, (uintptr_t)reader->link->links);
    if (!properties) {
        made_if_absent(reader->platform, &properties);
        for (size_t half = 0; half <= reader->link->split; half++)
            map_add(by_link, (uintptr_t)&reader->link->links[half], properties);
    }
    return add_property(reader, tag, properties);
}

bool open_disk(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct disks *disks = &platform_last_details(reader->platform)->disks;
    struct xml_value id = xml_get(tag, "id");
    if (!id.text)
        id.text = "/";
    struct disk disk = {.name = platform_keep_text(reader->platform, id.text), .place = tag->place};
    if (disks->list.count == DISK_LIMIT)
        return diag_error(tag->place, "this disk is past the limit of %d on a host; merge some of them", DISK_LIMIT);
    for (size_t i = 0; i < disks->list.count; i++)
        if (strcmp(disks->list.items[i].name, disk.name) == 0)
            return xml_reject(id, "is taken at %s; give each disk of a host a name of its own",
                              place_as_seen_from(disks->list.items[i].place, id.place));
    if (!check_name(id) ||
        !read_amount(reader, xml_get(tag, "read_bw"), QUANTITY_BANDWIDTH, ABOVE_ZERO, &disk.read_bandwidth) ||
        !read_amount(reader, xml_get(tag, "write_bw"), QUANTITY_BANDWIDTH, ABOVE_ZERO, &disk.write_bandwidth))
        return false;
    ARRAY_PUSH(disks->list, disk);
    return true;
}

bool open_disk_property(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct disks *disks = &platform_last_details(reader->platform)->disks;
    return add_property(reader, tag, &disks->list.items[disks->list.count - 1].properties);
}
