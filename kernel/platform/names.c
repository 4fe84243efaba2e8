#include "kernel/platform/names.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { SUGGESTED_PER_FAMILY = 256 };

struct single_name {
    const char *name;
    struct member member;
};

static void free_family(struct name_family *family)
{
    radicals_free(&family->radicals);
    free(family);
}

void names_destroy(struct names *names)
{
    for (size_t i = 0; i < names->families.count; i++)
        free_family(names->families.items[i]);
    map_clear(&names->singles_by_name, free);
    map_clear(&names->families_by_prefix, NULL);
    free(names->singles.items);
    free(names->families.items);
    *names = (struct names){0};
}

static char *name_with_number(const struct name_family *family, uint32_t number)
{
    return xformat("%s%" PRIu32 "%s", family->prefix, number, family->suffix);
}

char *name_family_at(const struct name_family *family, uint32_t position)
{
    return name_with_number(family, radicals_at(&family->radicals, position));
}

/* Only as a family writes it: no sign, no blank and no leading zero. */
static bool read_number(const char *digits, size_t length, uint32_t *number)
{
    if (length > 1 && digits[0] == '0')
        return false;
    *number = 0;
    for (size_t i = 0; i < length; i++) {
        if (!isdigit((unsigned char)digits[i]) || __builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, digits[i] - '0', number))
            return false;
    }
    return true;
}

static bool family_find(const struct name_family *family, const char *name, uint32_t *position)
{
    size_t prefix_length = strlen(family->prefix);
    if (strncmp(name, family->prefix, prefix_length) != 0)
        return false;
    const char *rest = name + prefix_length;
    size_t length = strlen(rest);
    size_t suffix_length = strlen(family->suffix);
    uint32_t number;
    return length > suffix_length && strcmp(rest + length - suffix_length, family->suffix) == 0 &&
           read_number(rest, length - suffix_length, &number) && radicals_find(&family->radicals, number, position);
}

/* Any digit of the name may be the first of its number. */
static const struct name_family *find_family(const struct names *names, const char *name, uint32_t *position)
{
    const struct name_family *family = NULL;
    char *prefix = xstrdup(name);
    for (size_t length = strlen(name); length-- > 0 && !family;) {
        if (!isdigit((unsigned char)name[length]))
            continue;
        prefix[length] = '\0';
        family = map_get_name(&names->families_by_prefix, prefix);
        while (family && !family_find(family, name, position))
            family = family->next_with_prefix;
    }
    free(prefix);
    return family;
}

bool names_find(const struct names *names, const char *name, struct member *member)
{
    const struct single_name *single = map_get_name(&names->singles_by_name, name);
    if (single) {
        *member = single->member;
        return true;
    }
    uint32_t position;
    const struct name_family *family = strlen(name) <= 3 * NAME_LIMIT ? find_family(names, name, &position) : NULL;
    if (!family)
        return false;
    *member = family->first;
    member->host += position;
    member->point.index += position;
    return true;
}

bool names_add(struct names *names, const char *name, struct member member)
{
    struct member earlier;
    if (names_find(names, name, &earlier))
        return diag_error(member.place,
                          "the name '%s' is taken at line %ld; give each host, router and zone a name of its own", name,
                          earlier.place.line);
    struct single_name *single = xmalloc(sizeof *single);
    *single = (struct single_name){name, member};
    ARRAY_PUSH(names->singles, single);
    map_add_name(&names->singles_by_name, name, single);
    return true;
}

/* Two families can meet only if one's prefix is the other's, or runs on into what may be the other's number. */
static bool prefixes_agree(const char *a, const char *b)
{
    while (*a && *a == *b) {
        a++;
        b++;
    }
    return *a == *b || (!*a && isdigit((unsigned char)*b)) || (!*b && isdigit((unsigned char)*a));
}

static bool suffixes_agree(const char *a, const char *b)
{
    const char *end_a = a + strlen(a);
    const char *end_b = b + strlen(b);
    while (end_a > a && end_b > b && end_a[-1] == end_b[-1]) {
        end_a--;
        end_b--;
    }
    if (end_a == a)
        return end_b == b || isdigit((unsigned char)end_b[-1]);
    return end_b == b && isdigit((unsigned char)end_a[-1]);
}

/* A name that is in both families, for the caller to free, or NULL. */
static char *find_common_name(const struct name_family *a, const struct name_family *b)
{
    uint32_t found;
    if (!prefixes_agree(a->prefix, b->prefix) || !suffixes_agree(a->suffix, b->suffix))
        return NULL;
    if (strcmp(a->prefix, b->prefix) == 0 && strcmp(a->suffix, b->suffix) == 0)
        return radicals_find_common(&a->radicals, &b->radicals, &found) ? name_with_number(a, found) : NULL;
    /* As with "n" + 12 and "n1" + 2. It is rare enough to try the names one by one. */
    const struct name_family *smaller = a->radicals.count < b->radicals.count ? a : b;
    for (uint32_t position = 0; position < smaller->radicals.count; position++) {
        char *name = name_family_at(smaller, position);
        if (family_find(smaller == a ? b : a, name, &found))
            return name;
        free(name);
    }
    return NULL;
}

/* For the caller to free, or NULL. */
static char *find_taken_name(const struct names *names, const struct name_family *family)
{
    uint32_t position;
    for (size_t i = 0; i < names->singles.count; i++)
        if (family_find(family, names->singles.items[i]->name, &position))
            return xstrdup(names->singles.items[i]->name);
    char *taken = NULL;
    for (size_t i = 0; i < names->families.count && !taken; i++)
        taken = find_common_name(family, names->families.items[i]);
    return taken;
}

static bool check_family(const struct names *names, const struct name_family *family)
{
    char *taken = find_taken_name(names, family);
    struct member earlier;
    bool clash = taken && names_find(names, taken, &earlier);
    if (clash)
        diag_error(family->first.place,
                   "this cluster makes a host '%s', but that name is taken at line %ld; change its prefix, suffix or "
                   "radical",
                   taken, earlier.place.line);
    free(taken);
    return !clash;
}

const struct name_family *names_add_family(struct names *names, struct name_family family)
{
    struct name_family *added = xmalloc(sizeof *added);
    *added = family;
    if (!check_family(names, added)) {
        free_family(added);
        return NULL;
    }
    ARRAY_PUSH(names->families, added);
    struct name_family *head = map_get_name(&names->families_by_prefix, added->prefix);
    added->next_with_prefix = head ? head->next_with_prefix : NULL;
    if (head)
        head->next_with_prefix = added;
    else
        map_add_name(&names->families_by_prefix, added->prefix, added);
    return added;
}

void names_suggest(const struct names *names, struct suggestion *suggestion)
{
    for (size_t i = 0; i < names->singles.count; i++)
        suggestion_consider(suggestion, names->singles.items[i]->name);
    for (size_t i = 0; i < names->families.count; i++) {
        const struct name_family *family = names->families.items[i];
        for (uint32_t position = 0; position < family->radicals.count && position < SUGGESTED_PER_FAMILY; position++) {
            char *name = name_family_at(family, position);
            suggestion_consider(suggestion, name);
            free(name);
        }
    }
}
