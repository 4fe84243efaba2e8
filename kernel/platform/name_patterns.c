#include "kernel/platform/name_patterns.h"

#include "kernel/base/memory.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct span {
    uint32_t first, last;
    const void *owner;
};

struct pattern {
    const char *prefix, *suffix;
    ARRAY_OF(struct span) spans; /* sorted, and at least one */
};

char *name_with_number(const char *prefix, uint32_t number, const char *suffix)
{
    return xformat("%s%" PRIu32 "%s", prefix, number, suffix);
}

static bool is_digit(char letter)
{
    return isdigit((unsigned char)letter);
}

/* The first one that does not end before the number, or NULL. */
static const struct span *span_from(const struct pattern *pattern, uint64_t number)
{
    size_t low = 0;
    size_t high = pattern->spans.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (pattern->spans.items[middle].last < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low < pattern->spans.count ? &pattern->spans.items[low] : NULL;
}

static void *find_or_add(struct map *map, const char *key, size_t bytes)
{
    void *value = map_get_name(map, key);
    if (!value) {
        value = xcalloc(1, bytes);
        map_add_name(map, key, value);
    }
    return value;
}

/* From the back, so that numbers which come in order move nothing. */
static void merge_spans(struct pattern *pattern, const struct radicals *numbers, const void *owner)
{
    size_t old = pattern->spans.count;
    for (size_t i = 0; i < numbers->range_count; i++)
        ARRAY_PUSH(pattern->spans, (struct span){0});
    struct span *spans = pattern->spans.items;
    for (size_t left = numbers->range_count; left > 0; left--) {
        struct radical_range range = numbers->sorted[left - 1];
        for (; old > 0 && spans[old - 1].first > range.first; old--)
            spans[old + left - 1] = spans[old - 1];
        spans[old + left - 1] = (struct span){range.first, range.last, owner};
    }
}

bool name_patterns_add(struct name_patterns *patterns, const char *prefix, const char *suffix,
                       const struct radicals *numbers, const void *owner, uint32_t *taken)
{
    struct map *by_suffix = find_or_add(&patterns->by_prefix, prefix, sizeof *by_suffix);
    struct pattern *pattern = find_or_add(by_suffix, suffix, sizeof *pattern);
    pattern->prefix = prefix;
    pattern->suffix = suffix;
    for (size_t i = 0; i < numbers->range_count; i++) {
        struct radical_range range = numbers->sorted[i];
        const struct span *span = span_from(pattern, range.first);
        if (span && span->first <= range.last) {
            *taken = span->first > range.first ? span->first : range.first;
            return false;
        }
    }
    merge_spans(pattern, numbers, owner);
    return true;
}

/* A number has no leading zero, and any digit may be its last. */
static const void *find_after_prefix(const struct map *by_suffix, const char *rest, const void *except,
                                     uint32_t *number)
{
    uint64_t value = 0;
    for (size_t i = 0; is_digit(rest[i]) && (i == 0 || value > 0) && value <= UINT32_MAX; i++) {
        value = 10 * value + (uint64_t)(rest[i] - '0');
        const struct pattern *pattern = map_get_name(by_suffix, rest + i + 1);
        const struct span *span = pattern ? span_from(pattern, value) : NULL;
        if (span && span->first <= value && span->owner != except) {
            *number = (uint32_t)value;
            return span->owner;
        }
    }
    return NULL;
}

const void *name_patterns_find(const struct name_patterns *patterns, const char *name, const void *except,
                               uint32_t *number)
{
    if (patterns->by_prefix.count == 0)
        return NULL;
    const void *owner = NULL;
    char *prefix = xstrdup(name);
    for (size_t length = strlen(name); length-- > 0 && !owner;) {
        prefix[length] = '\0';
        const struct map *by_suffix = is_digit(name[length]) ? map_get_name(&patterns->by_prefix, prefix) : NULL;
        if (by_suffix)
            owner = find_after_prefix(by_suffix, name + length, except, number);
    }
    free(prefix);
    return owner;
}

/* Shorter names first, so that a pattern's names rise with their numbers. */
static int compare_with_name(const struct pattern *pattern, uint32_t number, const char *name)
{
    char *own = name_with_number(pattern->prefix, number, pattern->suffix);
    int order = strlen(own) == strlen(name) ? strcmp(own, name) : (int)strlen(own) - (int)strlen(name);
    free(own);
    return order;
}

/* The pattern's first name that is not before `name`, for the caller to free, or NULL. */
static char *name_from(const struct pattern *pattern, const char *name)
{
    uint32_t low = pattern->spans.items[0].first;
    uint32_t high = pattern->spans.items[pattern->spans.count - 1].last;
    if (compare_with_name(pattern, high, name) < 0)
        return NULL;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (compare_with_name(pattern, middle, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    uint32_t first = span_from(pattern, low)->first;
    return name_with_number(pattern->prefix, first > low ? first : low, pattern->suffix);
}

/* One must be the end of the other, after what may be part of a number. */
static bool suffixes_agree(const char *a, const char *b)
{
    const char *longer = strlen(a) > strlen(b) ? a : b;
    const char *shorter = longer == a ? b : a;
    size_t extra = strlen(longer) - strlen(shorter);
    return strcmp(longer + extra, shorter) == 0 && (extra == 0 || is_digit(longer[extra - 1]));
}

/* Each in turn leaps to the other's name, or past it. */
static char *find_common_name(const struct pattern *a, const struct pattern *b)
{
    if (!a || !b || !suffixes_agree(a->suffix, b->suffix))
        return NULL;
    char *name = name_with_number(a->prefix, a->spans.items[0].first, a->suffix);
    for (const struct pattern *turn = b; name; turn = turn == a ? b : a) {
        char *next = name_from(turn, name);
        bool common = next && strcmp(next, name) == 0;
        free(name);
        name = next;
        if (common)
            break;
    }
    return name;
}

/* With the patterns whose prefix is the start of its own, or is the same with a shorter suffix. */
static char *find_clash_of(const struct name_patterns *patterns, const struct map *siblings,
                           const struct pattern *pattern)
{
    char *name = NULL;
    for (const char *suffix = pattern->suffix; is_digit(*suffix) && !name; suffix++)
        name = find_common_name(pattern, map_get_name(siblings, suffix + 1));
    char *prefix = xstrdup(pattern->prefix);
    for (size_t length = strlen(prefix); length-- > 0 && !name;) {
        prefix[length] = '\0';
        const struct map *others =
            is_digit(pattern->prefix[length]) ? map_get_name(&patterns->by_prefix, prefix) : NULL;
        for (size_t i = 0; others && i < others->capacity && !name; i++)
            name = find_common_name(pattern, others->slots[i].value);
    }
    free(prefix);
    return name;
}

char *name_patterns_find_clash(const struct name_patterns *patterns)
{
    char *name = NULL;
    for (size_t i = 0; i < patterns->by_prefix.capacity && !name; i++) {
        const struct map *by_suffix = patterns->by_prefix.slots[i].value;
        for (size_t j = 0; by_suffix && j < by_suffix->capacity && !name; j++)
            if (by_suffix->slots[j].value)
                name = find_clash_of(patterns, by_suffix, by_suffix->slots[j].value);
    }
    return name;
}

static void free_pattern(void *pattern)
{
    free(((struct pattern *)pattern)->spans.items);
    free(pattern);
}

static void free_patterns(void *by_suffix)
{
    map_clear(by_suffix, free_pattern);
    free(by_suffix);
}

void name_patterns_clear(struct name_patterns *patterns)
{
    map_clear(&patterns->by_prefix, free_patterns);
}
