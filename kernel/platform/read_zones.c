/* The root, its settings and included files, and zones with their hosts and routers. */
#include "kernel/platform/file_search.h"
#include "kernel/platform/reader.h"
#include "kernel/platform/star_zone.h"

#include <stdlib.h>

static const struct zone_kind *const routing_kinds[] = {
    &full_zone_kind, &routeless_zone_kind, &floyd_zone_kind, &dijkstra_zone_kind, &cached_dijkstra_zone_kind,
    &star_zone_kind, &vivaldi_zone_kind};

static bool read_version(struct reader *reader, const struct xml_tag *tag, double *version)
{
    struct xml_value value = xml_get(tag, "version");
    if (!read_amount(reader, value, QUANTITY_NUMBER, ZERO_OR_MORE, version))
        return false;
    if (*version < 2)
        return xml_reject(value, "is too old; convert the file with SimGrid's simgrid_update_xml");
    return *version == 2 || *version == 3 || *version == 4 || *version == 4.1 ||
           xml_reject(value, "is not a version of this format; write 2, 3, 4 or 4.1");
}

bool open_platform(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    if (!read_version(reader, tag, &reader->version))
        return false;
    reader->root_place = tag->place;
    reader->warn_of_bare_number = reader->version > 3;
    if (reader->version > 2)
        return true;
    /* Version 2 has no zones. */
    xml_act_as(tag, "zone");
    reader->zone = platform_add_zone(reader->platform, &full_zone_kind, NULL, "AS0", tag->place);
    return true;
}

bool close_platform(void *context)
{
    struct reader *reader = context;
    if (reader->platform->host_count == 0)
        return diag_error(reader->root_place, "this platform has no host; add a <cluster>, or a <zone> with a <host>");
    if (!names_check(&reader->platform->names) || !connect_traces(reader))
        return false;
    platform_start_links(reader->platform);
    return true;
}

bool open_include(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    char *path = file_search(xml_get(tag, "file"), &reader->platform->config->folders, reader->root_place.file);
    bool good = path && xml_include(tag, platform_keep_text(reader->platform, path));
    free(path);
    return good;
}

bool open_included_platform(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    double version = 0;
    if (!read_version(reader, tag, &version))
        return false;
    return (version == 2) == (reader->version == 2) ||
           xml_reject(xml_get(tag, "version"),
                      "cannot be included in version %g, as only in version 2 is a route one-way; give both files one "
                      "version",
                      reader->version);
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
    return platform_add_zone(reader->platform, kind, reader->zone, id.text, tag->place);
}

bool open_zone(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct xml_value routing = xml_get(tag, "routing");
    struct suggestion suggestion = suggestion_for(routing.text);
    for (size_t i = 0; i < COUNT_OF(routing_kinds); i++) {
        if (text_same_name(keyword_of(routing).text, routing_kinds[i]->name)) {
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
    return check_name(id) && read_processor(reader, tag, &processor) &&
           platform_add_host(reader->platform, reader->zone, id.text, processor, tag->place) &&
           place_in_stars(reader, tag) && read_host_profiles(reader, tag);
}

bool open_router(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct xml_value id = xml_get(tag, "id");
    if (!check_name(id))
        return false;
    struct member router = {.type = MEMBER_ROUTER, .point = zone_next_member(reader->zone), .place = tag->place};
    const char *name = names_add(&reader->platform->names, id.text, router);
    if (!name)
        return false;
    zone_add_member(reader->zone, name);
    return place_in_stars(reader, tag);
}
