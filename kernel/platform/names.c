#include "kernel/platform/names.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { SUGGESTED_NAMES = 1 << 16, SUGGESTED_PER_FAMILY = 256 };

/* A member, packed: there may be millions. */
struct single_name {
    struct zone *zone; /* the one that it is, or else the one that it is in */
    const char *file;
    uint32_t index, host;
    uint32_t line : 30, type : 2;
    char name[];
};

void names_destroy(struct names *names)
{
    for (size_t i = 0; i < names->families.count; i++)
        radicals_free(&names->families.items[i]->radicals);
    map_clear(&names->singles, NULL);
    name_patterns_clear(&names->patterns);
    free(names->families.items);
    arena_clear(&names->memory);
}

const char *place_as_seen_from(struct place place, struct place here)
{
    static char text[PATH_MAX];
    bool elsewhere = place.file && here.file && strcmp(place.file, here.file) != 0;
    snprintf(text, sizeof text, "line %ld%s%s", place.line, elsewhere ? " of " : "", elsewhere ? place.file : "");
    return text;
}

char *name_family_at(const struct name_family *family, uint32_t position)
{
    return name_with_number(family->prefix, radicals_at(&family->radicals, position), family->suffix);
}

static struct member unpack(const struct single_name *single)
{
    struct member member = {
        single->type, {single->zone, single->index}, single->host, NULL, {single->file, single->line}};
    if (member.type == MEMBER_ZONE) {
        member.zone = single->zone;
        member.point = single->zone->point;
    }
    return member;
}

bool names_find(const struct names *names, const char *name, struct member *member)
{
    const struct single_name *single = map_get_name(&names->singles, name);
    if (single) {
        *member = unpack(single);
        return true;
    }
    uint32_t number;
    uint32_t position;
    const struct name_family *family =
        strlen(name) <= 3 * NAME_LIMIT ? name_patterns_find(&names->patterns, name, NULL, &number) : NULL;
    if (!family || !radicals_find(&family->radicals, number, &position))
        return false;
    *member = family->first;
    member->host += position;
    member->point.index += position;
    return true;
}

const char *names_add(struct names *names, const char *name, struct member member)
{
    struct member earlier;
    if (names_find(names, name, &earlier)) {
        diag_error(member.place, "the name '%s' is taken at %s; give each host, router and zone a name of its own",
                   name, place_as_seen_from(earlier.place, member.place));
        return NULL;
    }
    size_t bytes = strlen(name) + 1;
    struct single_name *single = arena_alloc(&names->memory, offsetof(struct single_name, name) + bytes);
    single->zone = member.type == MEMBER_ZONE ? member.zone : member.point.zone;
    single->file = member.place.file;
    single->index = member.point.index;
    single->host = member.host;
    single->line = (uint32_t)member.place.line;
    single->type = member.type;
    map_add_name(&names->singles, memcpy(single->name, name, bytes), single);
    return single->name;
}

static bool report_clash(const struct name_family *family, const char *name, struct place earlier)
{
    return diag_error(family->first.place,
                      "this cluster makes a host '%s', but that name is taken at %s; change its prefix, suffix or "
                      "radical",
                      name, place_as_seen_from(earlier, family->first.place));
}

const struct name_family *names_add_family(struct names *names, struct name_family family)
{
    struct name_family *added = arena_copy(&names->memory, &family, sizeof family);
    uint32_t number;
    ARRAY_PUSH(names->families, added);
    if (name_patterns_add(&names->patterns, added->prefix, added->suffix, &added->radicals, added, &number))
        return added;
    char *name = name_with_number(added->prefix, number, added->suffix);
    const struct name_family *earlier = name_patterns_find(&names->patterns, name, NULL, &number);
    report_clash(added, name, earlier->first.place);
    free(name);
    return NULL;
}

static bool check_singles(const struct names *names)
{
    uint32_t number;
    for (size_t i = 0; names->families.count > 0 && i < names->singles.capacity; i++) {
        const struct single_name *single = names->singles.slots[i].value;
        const struct name_family *family =
            single ? name_patterns_find(&names->patterns, single->name, NULL, &number) : NULL;
        if (family)
            return report_clash(family, single->name, unpack(single).place);
    }
    return true;
}

bool names_check(const struct names *names)
{
    char *name = name_patterns_find_clash(&names->patterns);
    if (!name)
        return check_singles(names);
    uint32_t number;
    const struct name_family *one = name_patterns_find(&names->patterns, name, NULL, &number);
    const struct name_family *other = name_patterns_find(&names->patterns, name, one, &number);
    bool one_is_later = one->first.host > other->first.host;
    report_clash(one_is_later ? one : other, name, (one_is_later ? other : one)->first.place);
    free(name);
    return false;
}

void names_suggest(const struct names *names, struct suggestion *suggestion)
{
    size_t left = SUGGESTED_NAMES;
    for (size_t i = 0; i < names->singles.capacity && left > 0; i++) {
        const struct single_name *single = names->singles.slots[i].value;
        if (single) {
            suggestion_consider(suggestion, single->name);
            left--;
        }
    }
    for (size_t i = 0; i < names->families.count; i++) {
        const struct name_family *family = names->families.items[i];
        for (uint32_t at = 0; at < family->radicals.count && at < SUGGESTED_PER_FAMILY && left > 0; at++, left--) {
            char *name = name_family_at(family, at);
            suggestion_consider(suggestion, name);
            free(name);
        }
    }
}
