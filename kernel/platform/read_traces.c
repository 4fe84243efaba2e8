/* <trace> and <trace_connect>. A trace is parsed when it is connected, which tells what its values mean.
 * Connections are made at the end of the file, so they may come before what they name. */
#include "kernel/platform/reader.h"

#include <stdlib.h>
#include <string.h>

struct trace {
    struct xml_value id, file;
    double periodicity;
    ARRAY_OF(char) text;
    struct place text_place;
    const struct profile *profiles[PROFILE_LATENCY + 1]; /* by kind, once parsed */
    bool connected;
};

struct connection {
    struct xml_value trace, element;
    enum profile_kind kind;
    bool of_host;
};

static struct xml_value keep_value(struct reader *reader, struct xml_value value)
{
    value.name = arena_copy_text(&reader->memory, value.name);
    value.text = arena_copy_text(&reader->memory, value.text ? value.text : "");
    return value;
}

bool open_trace(void *context, const struct xml_tag *tag)
{
    struct reader *reader = context;
    struct xml_value id = xml_get(tag, "id");
    const struct trace *earlier = map_get_name(&reader->traces_by_id, id.text);
    if (earlier)
        return xml_reject(id, "is taken at %s; give each trace a name of its own",
                          place_as_seen_from(earlier->id.place, id.place));
    struct trace *trace = arena_alloc(&reader->memory, sizeof *trace);
    trace->id = keep_value(reader, id);
    trace->file = keep_value(reader, xml_get(tag, "file"));
    map_add_name(&reader->traces_by_id, trace->id.text, trace);
    ARRAY_PUSH(reader->traces, trace);

    /* Files write -1 for a trace that does not repeat. */
    struct xml_value periodicity = xml_get(tag, "periodicity");
    struct reading reading = units_read(periodicity.text ? periodicity.text : "0", QUANTITY_TIME);
    if (reading.problem)
        return xml_reject(periodicity, "%s", reading.problem);
    trace->periodicity = reading.value;
    if (trace->periodicity > 0 && *trace->file.text)
        diag_warning(periodicity.place, "a trace in a file ignores periodicity; write a PERIODICITY line in '%s'",
                     trace->file.text);
    return true;
}

static struct trace *last_trace(const struct reader *reader)
{
    return reader->traces.items[reader->traces.count - 1];
}

void add_trace_text(void *context, const char *part, size_t length, struct place place)
{
    struct trace *trace = last_trace(context);
    if (trace->text.count == 0)
        trace->text_place = place;
    for (size_t i = 0; i < length; i++)
        ARRAY_PUSH(trace->text, part[i]);
}

bool close_trace(void *context)
{
    struct trace *trace = last_trace(context);
    ARRAY_PUSH(trace->text, '\0');
    bool has_text = trace->text.items[strspn(trace->text.items, BLANKS)] != '\0';
    if (has_text && *trace->file.text)
        return xml_reject(trace->file, "is given for a trace that has lines of its own; keep one of the two");
    return has_text || *trace->file.text ||
           xml_reject(trace->id, "is an empty trace; write its lines inside it, or add file=\"...\"");
}

bool open_trace_connection(void *context, const struct xml_tag *tag)
{
    static const struct connection kinds[] = {
        {.kind = PROFILE_STATE, .of_host = true},
        {.kind = PROFILE_SPEED, .of_host = true},
        {.kind = PROFILE_SPEED, .of_host = true},
        {.kind = PROFILE_STATE},
        {.kind = PROFILE_BANDWIDTH},
        {.kind = PROFILE_LATENCY},
    };
    struct reader *reader = context;
    int choice = 0;
    if (!read_choice(xml_get(tag, "kind"), "HOST_AVAIL SPEED POWER LINK_AVAIL BANDWIDTH LATENCY", &choice))
        return false;
    struct connection connection = kinds[choice];
    connection.trace = keep_value(reader, xml_get(tag, "trace"));
    connection.element = keep_value(reader, xml_get(tag, "element"));
    ARRAY_PUSH(reader->connections, connection);
    return true;
}

/* NULL after reporting an error. */
static const struct profile *profile_of(struct reader *reader, const struct connection *connection)
{
    struct trace *trace = map_get_name(&reader->traces_by_id, connection->trace.text);
    if (!trace) {
        struct suggestion suggestion = suggestion_for(connection->trace.text);
        for (size_t i = 0; i < reader->traces.count; i++)
            suggestion_consider(&suggestion, reader->traces.items[i]->id.text);
        xml_reject(connection->trace, "is not a known trace; %sdeclare it with a <trace>",
                   suggestion_sentence(&suggestion));
        return NULL;
    }
    enum profile_kind kind = connection->kind;
    trace->connected = true;
    if (*trace->file.text)
        return read_profile_file(reader, trace->file, kind);
    if (!trace->profiles[kind])
        trace->profiles[kind] = platform_keep_profile(
            reader->platform, profile_parse(trace->text.items, trace->text_place, kind, trace->periodicity));
    return trace->profiles[kind];
}

static bool report_second_profile(struct xml_value element)
{
    return xml_reject(element, "has a profile of this kind already; remove one of the two");
}

static bool connect_host(struct reader *reader, struct xml_value element, const struct profile *profile)
{
    uint32_t host;
    if (platform_find_host(reader->platform, element.text, &host))
        return platform_vary_host(reader->platform, host, profile) || report_second_profile(element);
    struct suggestion suggestion = suggestion_for(element.text);
    names_suggest(&reader->platform->names, &suggestion);
    return xml_reject(element, "is not a host; %sfor a link, set kind to LINK_AVAIL, BANDWIDTH or LATENCY",
                      suggestion_sentence(&suggestion));
}

static bool connect_link(struct reader *reader, struct xml_value element, const struct profile *profile)
{
    const struct named_link *named = find_link(reader, element);
    if (!named)
        return false;
    if (named->of_cluster && strcmp(strrchr(named->name, '_'), "_loopback") == 0)
        return xml_reject(element,
                          "is a cluster's loopback, which cannot vary; declare the host and its links by hand");
    return vary_named_link(reader, named, profile) || report_second_profile(element);
}

bool connect_traces(struct reader *reader)
{
    for (size_t i = 0; i < reader->connections.count; i++) {
        const struct connection *connection = &reader->connections.items[i];
        const struct profile *profile = profile_of(reader, connection);
        if (!profile || !(connection->of_host ? connect_host : connect_link)(reader, connection->element, profile))
            return false;
    }
    for (size_t i = 0; i < reader->traces.count; i++) {
        const struct trace *trace = reader->traces.items[i];
        if (!trace->connected) {
            diag_warning(trace->id.place, "trace '%s' has no effect; add a <trace_connect> for it, and for any other",
                         trace->id.text);
            break;
        }
    }
    return true;
}

void forget_traces(struct reader *reader)
{
    for (size_t i = 0; i < reader->traces.count; i++)
        free(reader->traces.items[i]->text.items);
    free(reader->traces.items);
    free(reader->connections.items);
    map_clear(&reader->traces_by_id, NULL);
}
