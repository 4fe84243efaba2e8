/* The attributes that name profile files. */
#include "kernel/platform/file_search.h"
#include "kernel/platform/reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char *const HOST_FILES[] = {[PROFILE_SPEED] = "speed_file", [PROFILE_STATE] = "state_file"};
static const char *const LINK_FILES[] = {
    [PROFILE_STATE] = "state_file", [PROFILE_BANDWIDTH] = "bandwidth_file", [PROFILE_LATENCY] = "latency_file"};

static const char RADICAL_MARK[] = "${radical}";

static void remember(struct reader *reader, const char *key, const struct profile *profile)
{
    if (profile)
        map_add_name(&reader->profiles, arena_copy_text(&reader->memory, key), (void *)profile);
}

/* A file is parsed once for each kind, however its path is spelt. */
static const struct profile *profile_at(struct reader *reader, const char *path, enum profile_kind kind)
{
    struct stat status = {0};
    (void)stat(path, &status);
    char *key = xformat("%d file %ju %ju", kind, (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    const struct profile *profile = map_get_name(&reader->profiles, key);
    if (!profile) {
        profile = platform_keep_profile(reader->platform, profile_read(path, kind));
        remember(reader, key, profile);
        if (profile && profile->points.count + profile->draws.count == 0)
            diag_warning((struct place){path, 0},
                         "this profile has no values, so nothing varies; check that it is whole");
    }
    free(key);
    return profile;
}

const struct profile *read_profile_file(struct reader *reader, struct xml_value name, enum profile_kind kind)
{
    char *key = xformat("%d name %s\n%s", kind, name.text, name.place.file);
    const struct profile *profile = map_get_name(&reader->profiles, key);
    char *path = profile ? NULL : file_search(name, &reader->platform->config->folders, reader->root_place.file);
    if (path) {
        profile = profile_at(reader, path, kind);
        remember(reader, key, profile);
    }
    free(path);
    free(key);
    return profile;
}

/* The DTD's default for these attributes is the empty text. */
static bool names_a_file(struct xml_value value)
{
    return value.text && value.text[strspn(value.text, BLANKS)] != '\0';
}

static bool read_group_profile(struct reader *reader, struct xml_value name, enum profile_kind kind)
{
    const struct profile *profile = read_profile_file(reader, name, kind);
    platform_last_details(reader->platform)->profiles.of[kind] = profile;
    return profile != NULL;
}

bool read_host_profiles(struct reader *reader, const struct xml_tag *tag)
{
    for (enum profile_kind kind = PROFILE_SPEED; kind <= PROFILE_STATE; kind++) {
        struct xml_value name = xml_get(tag, HOST_FILES[kind]);
        if (names_a_file(name) && !read_group_profile(reader, name, kind))
            return false;
    }
    return true;
}

/* Replaces each ${NAME} by that attribute of the cluster, and ${radical} by `radical`. For the caller to free. */
static char *fill_in(const char *pattern, const struct xml_tag *tag, const char *radical)
{
    const struct {
        const char *mark, *text;
    } fields[] = {{"${id}", xml_get(tag, "id").text},
                  {"${prefix}", xml_get(tag, "prefix").text},
                  {"${suffix}", xml_get(tag, "suffix").text},
                  {RADICAL_MARK, radical}};
    ARRAY_OF(char) name = {0};
    while (*pattern) {
        size_t i = 0;
        while (i < COUNT_OF(fields) && strncmp(pattern, fields[i].mark, strlen(fields[i].mark)) != 0)
            i++;
        if (i == COUNT_OF(fields)) {
            ARRAY_PUSH(name, *pattern++);
            continue;
        }
        for (const char *letter = fields[i].text; *letter; letter++)
            ARRAY_PUSH(name, *letter);
        pattern += strlen(fields[i].mark);
    }
    ARRAY_PUSH(name, '\0');
    return name.items;
}

static bool read_profile_of_each(struct reader *reader, const struct xml_tag *tag, struct xml_value pattern,
                                 enum profile_kind kind)
{
    const struct host_group *group = platform_group_of(reader->platform, reader->platform->host_count - 1);
    for (uint32_t position = 0; position < group->count; position++) {
        char radical[sizeof "4294967295"];
        snprintf(radical, sizeof radical, "%" PRIu32, radicals_at(&group->family->radicals, position));
        char *name = fill_in(pattern.text, tag, radical);
        const struct profile *profile =
            read_profile_file(reader, (struct xml_value){pattern.name, name, pattern.place}, kind);
        free(name);
        if (!profile)
            return false;
        platform_vary_host(reader->platform, group->first + position, profile);
    }
    return true;
}

static bool read_cluster_profile(struct reader *reader, const struct xml_tag *tag, enum profile_kind kind)
{
    struct xml_value pattern = xml_get(tag, HOST_FILES[kind]);
    if (!names_a_file(pattern))
        return true;
    if (!check_name_part(pattern))
        return false;
    if (strstr(pattern.text, RADICAL_MARK))
        return read_profile_of_each(reader, tag, pattern, kind);
    char *name = fill_in(pattern.text, tag, "");
    bool good = read_group_profile(reader, (struct xml_value){pattern.name, name, pattern.place}, kind);
    free(name);
    return good;
}

bool read_cluster_profiles(struct reader *reader, const struct xml_tag *tag)
{
    return read_cluster_profile(reader, tag, PROFILE_SPEED) && read_cluster_profile(reader, tag, PROFILE_STATE);
}

bool vary_named_link(struct reader *reader, const struct named_link *named, const struct profile *profile)
{
    return platform_vary_link(reader->platform, &named->links[0], named->name, profile) &&
           (!named->split || platform_vary_link(reader->platform, &named->links[1], named->name, profile));
}

bool read_link_profiles(struct reader *reader, const struct xml_tag *tag)
{
    for (enum profile_kind kind = PROFILE_STATE; kind <= PROFILE_LATENCY; kind++) {
        struct xml_value name = xml_get(tag, LINK_FILES[kind]);
        if (!names_a_file(name))
            continue;
        const struct profile *profile = read_profile_file(reader, name, kind);
        if (!profile)
            return false;
        vary_named_link(reader, reader->link, profile);
    }
    return true;
}
