#include "kernel/platform/deployment.h"

#include "kernel/base/map.h"
#include "kernel/base/text.h"
#include "kernel/platform/file_search.h"

#include <math.h>
#include <stdlib.h>

struct deployment_reader {
    struct deployment *deployment;
    const char *path;
    struct place config_place; /* of a <config>, if there is one */
    bool has_platform;
    /* The actor that is open. */
    struct deployed_actor actor;
    ARRAY_OF(char *) arguments;
    ARRAY_OF(struct actor_property) properties;
    struct map keys;
};

static char *keep(struct deployment_reader *reader, const char *text)
{
    return arena_copy_text(&reader->deployment->memory, text);
}

/* SimGrid writes -1 for a time that is not set. */
static bool read_time(struct xml_value value, double *time)
{
    if (!value.text)
        return true;
    struct reading reading = units_read(value.text, QUANTITY_TIME);
    if (reading.problem)
        return xml_reject(value, "%s", reading.problem);
    if (reading.value >= 0)
        *time = reading.value;
    return reading.value >= 0 || reading.value == -1 || xml_reject(value, "is too small; give 0 or more, or remove it");
}

static bool open_actor(void *context, const struct xml_tag *tag)
{
    struct deployment_reader *reader = context;
    struct deployed_actor *actor = &reader->actor;
    struct xml_value on_failure = xml_get(tag, "on_failure");
    int restart = on_failure.text ? text_word_index("DIE RESTART", on_failure.text) : 0;
    *actor = (struct deployed_actor){.host = keep(reader, xml_get(tag, "host").text),
                                     .function = keep(reader, xml_get(tag, "function").text),
                                     .kill_time = INFINITY,
                                     .restart = restart == 1,
                                     .place = tag->place};
    ARRAY_PUSH(reader->arguments, keep(reader, actor->function));
    if (restart < 0)
        return xml_reject(on_failure, "is not supported; write DIE or RESTART");
    if (!read_time(xml_get(tag, "start_time"), &actor->start_time) ||
        !read_time(xml_get(tag, "kill_time"), &actor->kill_time))
        return false;
    return actor->kill_time > actor->start_time ||
           xml_reject(xml_get(tag, "kill_time"), "is not after the actor starts; give a later time, or remove it");
}

static bool open_argument(void *context, const struct xml_tag *tag)
{
    struct deployment_reader *reader = context;
    ARRAY_PUSH(reader->arguments, keep(reader, xml_get(tag, "value").text));
    return true;
}

static bool open_property(void *context, const struct xml_tag *tag)
{
    struct deployment_reader *reader = context;
    struct actor_property property = {keep(reader, xml_get(tag, "id").text), keep(reader, xml_get(tag, "value").text)};
    if (!map_get_name(&reader->keys, property.key)) {
        map_add_name(&reader->keys, property.key, reader);
        ARRAY_PUSH(reader->properties, property);
    }
    return true;
}

static bool close_actor(void *context)
{
    struct deployment_reader *reader = context;
    struct arena *memory = &reader->deployment->memory;
    struct deployed_actor actor = reader->actor;
    actor.argc = (int)reader->arguments.count;
    ARRAY_PUSH(reader->arguments, NULL);
    actor.argv = arena_copy(memory, reader->arguments.items, reader->arguments.count * sizeof *actor.argv);
    actor.property_count = reader->properties.count;
    actor.properties = arena_copy(memory, reader->properties.items, actor.property_count * sizeof *actor.properties);
    ARRAY_PUSH(reader->deployment->actors, actor);
    reader->arguments.count = 0;
    reader->properties.count = 0;
    map_clear(&reader->keys, NULL);
    return true;
}

static bool open_include(void *context, const struct xml_tag *tag)
{
    struct deployment_reader *reader = context;
    char *path = file_search(xml_get(tag, "file"), &(struct option_texts){0}, reader->path);
    bool good = path && xml_include(tag, keep(reader, path));
    free(path);
    return good;
}

static bool note_config(void *context, const struct xml_tag *tag)
{
    ((struct deployment_reader *)context)->config_place = tag->place;
    return true;
}

static bool note_platform(void *context, const struct xml_tag *tag)
{
    (void)tag;
    ((struct deployment_reader *)context)->has_platform = true;
    return true;
}

static const struct xml_attribute root_attributes[] = {{.name = "version"}, {0}};
static const struct xml_attribute include_attributes[] = {{.name = "file", .required = true}, {0}};
static const struct xml_attribute argument_attributes[] = {{.name = "value", .required = true}, {0}};
static const struct xml_attribute property_attributes[] = {
    {.name = "id", .required = true}, {.name = "value", .required = true}, {0}};
static const struct xml_attribute actor_attributes[] = {
    {.name = "host", .required = true},
    {.name = "function", .required = true},
    {.name = "start_time"},
    {.name = "kill_time"},
    {.name = "on_failure"},
    {0},
};

static const struct xml_element elements[] = {
    {.name = "platform", .aliases = "platform_description", .attributes = root_attributes},
    {.name = "platform", .parents = "include", .attributes = root_attributes, .transparent = true},
    {.name = "include",
     .parents = "platform",
     .attributes = include_attributes,
     .open = open_include,
     .transparent = true},
    {.name = "actor",
     .aliases = "process",
     .parents = "platform",
     .attributes = actor_attributes,
     .open = open_actor,
     .close = close_actor},
    {.name = "argument", .parents = "actor", .attributes = argument_attributes, .open = open_argument},
    {.name = "prop", .parents = "actor", .attributes = property_attributes, .open = open_property},
    {.name = "config", .open = note_config, .skipped = true},
    {.name = "zone",
     .aliases = "AS cluster host router link route route:multi set foreach trace trace_connect trace:connect random",
     .open = note_platform,
     .skipped = true},
    {0},
};

bool deployment_read(const char *path, struct deployment *deployment)
{
    *deployment = (struct deployment){0};
    struct deployment_reader reader = {.deployment = deployment, .path = path};
    bool good = xml_read(keep(&reader, path), "deployment", elements, &reader);
    if (good && deployment->actors.count == 0)
        good = diag_error((struct place){path, 0},
                          "this deployment has no actor; add an <actor host=\"...\" function=\"...\"/>");
    if (good && reader.config_place.file && !reader.has_platform)
        diag_warning(reader.config_place, "a deployment's <config> has no effect; move it to the platform file");
    free(reader.arguments.items);
    free(reader.properties.items);
    map_clear(&reader.keys, NULL);
    if (!good)
        deployment_free(deployment);
    return good;
}

void deployment_free(struct deployment *deployment)
{
    free(deployment->actors.items);
    arena_clear(&deployment->memory);
    *deployment = (struct deployment){0};
}
