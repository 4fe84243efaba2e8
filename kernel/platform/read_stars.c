/* What Cluster and Vivaldi zones hold: backbones, host links, cabinets, peers and coordinates. */
#include "kernel/platform/reader.h"
#include "kernel/platform/star_zone.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Unlike those of a cluster, a cabinet's hosts are written out one by one. */
enum { CABINET_HOST_LIMIT = 1 << 17 };

static bool check_routing(const struct reader *reader, const struct xml_tag *tag, const struct zone_kind *kind)
{
    return reader->zone->kind == kind ||
           diag_error(tag->place, "zone '%s' has routing=\"%s\", which takes no <%s>; set routing=\"%s\"",
                      reader->zone->name, reader->zone->kind->name, tag->name, kind->name);
}

bool open_backbone(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    if (!check_routing(reader, tag, &star_zone_kind))
        return false;
    struct star_zone *star = star_of(reader->zone);
    if (star->backbone)
        return diag_error(tag->place, "zone '%s' has a backbone already; remove one", reader->zone->name);
    return open_link(reader, tag) && read_single_link(reader, xml_get(tag, "id"), &star->backbone);
}

bool open_host_link(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct xml_value id = xml_get(tag, "id");
    struct member host;
    if (!check_routing(reader, tag, &star_zone_kind) || !read_member(reader, id, &host))
        return false;
    if (host.point.zone != reader->zone)
        return xml_reject(id, "is not in zone '%s'; name one of its hosts or zones", reader->zone->name);
    struct spoke *spoke = star_spoke(host.point);
    if (spoke->up)
        return xml_reject(id, "has its links already; remove this <%s>", tag->name);
    return read_single_link(reader, xml_get(tag, "up"), &spoke->up) &&
           read_single_link(reader, xml_get(tag, "down"), &spoke->down);
}

static struct point last_member(struct zone *zone)
{
    return (struct point){zone, (uint32_t)zone->member_names.count - 1};
}

/* Adds a host with a pair of links like `model`, which is indexed by direction. */
static bool add_linked_host(struct reader *reader, const char *name, struct processor processor,
                            const struct link *model, struct place place)
{
    if (!platform_add_host(reader->platform, reader->zone, name, processor, place))
        return false;
    struct link *links = arena_alloc(&reader->platform->memory, 2 * sizeof *links);
    for (size_t i = 0; i < 2; i++)
        link_init(&links[i], model[i].bandwidth.capacity, model[i].latency, false);
    struct spoke *spoke = star_spoke(last_member(reader->zone));
    spoke->up = &links[DIRECTION_UP];
    spoke->down = &links[DIRECTION_DOWN];
    char *link_name = xformat("link_%s", name);
    bool good = name_links(reader, (struct xml_value){"id", link_name, place}, links, true);
    free(link_name);
    return good;
}

static bool read_model_link(struct reader *reader, struct xml_value bandwidth, struct xml_value latency,
                            struct link *model)
{
    return read_amount(reader, bandwidth, QUANTITY_BANDWIDTH, ABOVE_ZERO, &model->bandwidth.capacity) &&
           read_amount(reader, latency, QUANTITY_TIME, ZERO_OR_MORE, &model->latency);
}

static bool fill_cabinet(struct reader *reader, const struct xml_tag *tag, const struct radicals *radicals)
{
    struct xml_value prefix = xml_get(tag, "prefix");
    struct xml_value suffix = xml_get(tag, "suffix");
    reader->cabinet_hosts += radicals->count;
    if (reader->cabinet_hosts > CABINET_HOST_LIMIT)
        return xml_reject(xml_get(tag, "radical"), "takes the cabinets over the limit of %d hosts; use a <cluster>",
                          CABINET_HOST_LIMIT);
    struct processor processor;
    struct link model[2] = {0};
    bool good = check_name_part(prefix) && check_name_part(suffix) && read_processor(reader, tag, &processor) &&
                read_model_link(reader, xml_get(tag, "bw"), xml_get(tag, "lat"), &model[DIRECTION_UP]);
    model[DIRECTION_DOWN] = model[DIRECTION_UP];
    for (uint32_t position = 0; good && position < radicals->count; position++) {
        char *name = xformat("%s%" PRIu32 "%s", prefix.text, radicals_at(radicals, position), suffix.text);
        good = add_linked_host(reader, name, processor, model, tag->place);
        free(name);
    }
    return good;
}

bool open_cabinet(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct radicals radicals;
    if (!check_routing(reader, tag, &star_zone_kind) || !read_radicals(xml_get(tag, "radical"), 0, &radicals))
        return false;
    bool good = fill_cabinet(reader, tag, &radicals);
    radicals_free(&radicals);
    return good;
}

static bool take_number(const char **text, double *number)
{
    char *end;
    *number = strtod(*text, &end);
    bool found = end != *text && isfinite(*number);
    *text = end;
    return found;
}

static bool read_coordinates(const struct xml_tag *tag, struct point member)
{
    if (member.zone->kind != &vivaldi_zone_kind)
        return true;
    struct xml_value value = xml_get(tag, "coordinates");
    struct coordinates *place = &star_spoke(member)->coordinates;
    const char *rest = value.text ? value.text : "";
    bool good = take_number(&rest, &place->x) && take_number(&rest, &place->y) && take_number(&rest, &place->height);
    return (good && rest[strspn(rest, BLANKS)] == '\0') ||
           xml_reject(value, "is not a place in a Vivaldi zone; give three numbers of milliseconds, like \"3 4 0.5\"");
}

bool place_in_stars(struct reader *reader, const struct xml_tag *tag)
{
    static const char GATEWAY_PREFIX[] = "router_";
    const char *name = xml_get(tag, "id").text;
    bool may_be_gateway = strncmp(name, GATEWAY_PREFIX, strlen(GATEWAY_PREFIX)) == 0;
    for (struct zone *zone = reader->zone; may_be_gateway && zone->point.zone; zone = zone->point.zone) {
        if (zone_is_star(zone->point.zone) && strcmp(name + strlen(GATEWAY_PREFIX), zone->name) == 0) {
            star_spoke(zone->point)->gateway = last_member(reader->zone);
            if (!read_coordinates(tag, zone->point))
                return false;
        }
    }
    return read_coordinates(tag, last_member(reader->zone));
}

bool place_cluster_in_star(struct zone *cluster)
{
    const struct zone *star = cluster->point.zone;
    if (!star || !zone_is_star(star))
        return true;
    if (star->kind == &vivaldi_zone_kind || cluster->kind != &flat_topology.kind)
        return diag_error(cluster->place,
                          "cluster '%s' has no router%s by which to join zone '%s'; put it in a <zone id=\"Z\">, with "
                          "a route to a <router id=\"router_Z\">",
                          cluster->name, star->kind == &vivaldi_zone_kind ? " with coordinates" : "", star->name);
    star_spoke(cluster->point)->gateway = (struct point){cluster, CLUSTER_ROUTER};
    return true;
}

bool open_peer(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct xml_value id = xml_get(tag, "id");
    struct xml_value latency = xml_get(tag, "lat");
    struct xml_value no_latency = {0};
    struct processor processor;
    struct link model[2] = {0};
    if (latency.text && strtod(latency.text, NULL) != 0)
        diag_warning(latency.place, "a peer ignores lat; remove it, and add it to the third of its coordinates");
    return check_routing(reader, tag, &vivaldi_zone_kind) && check_name(id) &&
           read_processor(reader, tag, &processor) &&
           read_model_link(reader, xml_get(tag, "bw_out"), no_latency, &model[DIRECTION_UP]) &&
           read_model_link(reader, xml_get(tag, "bw_in"), no_latency, &model[DIRECTION_DOWN]) &&
           add_linked_host(reader, id.text, processor, model, tag->place) && place_in_stars(reader, tag) &&
           read_host_profiles(reader, tag);
}
