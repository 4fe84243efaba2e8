/* The root, its settings, and zones with their hosts and routers. */
#include "kernel/platform/reader.h"
#include "kernel/platform/star_zone.h"

static const struct zone_kind *const routing_kinds[] = {
    &full_zone_kind, &routeless_zone_kind, &floyd_zone_kind, &dijkstra_zone_kind, &cached_dijkstra_zone_kind,
    &star_zone_kind, &vivaldi_zone_kind};

bool open_platform(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct xml_value value = xml_get(tag, "version");
    double version = 0;
    if (!read_amount(reader, value, QUANTITY_NUMBER, ZERO_OR_MORE, &version))
        return false;
    if (version < 3)
        return xml_reject(value, "is too old; convert the file with SimGrid's simgrid_update_xml");
    if (version != 3 && version != 4 && version != 4.1)
        return xml_reject(value, "is not a version of this format; write 3, 4 or 4.1");
    reader->root_place = tag->place;
    reader->warn_of_bare_number = version > 3;
    return true;
}

bool close_platform(void *context)
{
    struct reader *reader = context;
    if (reader->platform->host_count == 0)
        return diag_error(reader->root_place, "this platform has no host; add a <cluster>, or a <zone> with a <host>");
    return names_check(&reader->platform->names);
}

bool open_setting(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    return options_set(reader->options, xml_get(tag, "id").text, xml_get(tag, "value").text, ORIGIN_FILE, tag->place);
}

struct zone *read_zone(struct reader *reader, const struct xml_tag *tag, const struct zone_kind *kind)
{
    struct xml_value id = xml_get(tag, "id");
    if (!check_name(id))
        return NULL;
    if (!reader->zone && reader->platform->zones.count > 0) {
        xml_reject(id, "is a second zone at the top, beside '%s'; put both inside one <zone routing=\"Full\">",
                   reader->platform->zones.items[0]->name);
        return NULL;
    }
    if (reader->zone && zone_is_star(reader->zone)) {
        xml_reject(id, "is a zone inside a %s zone, which is not supported; give '%s' routing=\"Full\" or \"Floyd\"",
                   reader->zone->kind->name, reader->zone->name);
        return NULL;
    }
    return platform_add_zone(reader->platform, kind, reader->zone, id.text, tag->place);
}

bool open_zone(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct xml_value routing = xml_get(tag, "routing");
    struct suggestion suggestion = suggestion_for(routing.text);
    for (size_t i = 0; i < COUNT_OF(routing_kinds); i++) {
        if (text_same_name(routing.text, routing_kinds[i]->name)) {
            reader->zone = read_zone(reader, tag, routing_kinds[i]);
            return reader->zone != NULL;
        }
        suggestion_consider(&suggestion, routing_kinds[i]->name);
    }
    return xml_reject(routing, "is not supported; %suse Full, Floyd, Dijkstra, DijkstraCache, Cluster, Vivaldi or None",
                      suggestion_sentence(&suggestion));
}

bool close_zone(void *context)
{
    struct reader *reader = context;
    reader->zone = reader->zone->point.zone;
    return true;
}

bool open_host(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct xml_value id = xml_get(tag, "id");
    struct processor processor;
    if (reader->zone->kind == &vivaldi_zone_kind)
        return diag_error(tag->place,
                          "a <host> in a Vivaldi zone has no link, which is not supported; make it a <peer>");
    return check_name(id) && check_switched_on(tag) && read_processor(reader, tag, &processor) &&
           platform_add_host(reader->platform, reader->zone, id.text, processor, tag->place);
}

bool open_host_property(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    platform_add_property(reader->platform, xml_get(tag, "id").text, xml_get(tag, "value").text, tag->place);
    return true;
}

bool open_router(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct xml_value id = xml_get(tag, "id");
    if (!check_name(id))
        return false;
    const char *name = platform_keep_text(reader->platform, id.text);
    struct member router = {.type = MEMBER_ROUTER, .point = zone_add_member(reader->zone, name), .place = tag->place};
    return names_add(&reader->platform->names, name, router) && read_coordinates(reader, tag);
}
