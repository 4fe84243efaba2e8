#include "kernel/platform/radicals.h"

#include "kernel/base/memory.h"
#include "kernel/base/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static int by_first(const void *left, const void *right)
{
    const struct radical_range *a = left;
    const struct radical_range *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

static void sort_ranges(struct radicals *radicals)
{
    size_t bytes = radicals->range_count * sizeof *radicals->sorted;
    free(radicals->sorted);
    radicals->sorted = memcpy(xmalloc(bytes), radicals->written, bytes);
    qsort(radicals->sorted, radicals->range_count, sizeof *radicals->sorted, by_first);
}

/* Ends the text at its dash, and returns what follows; NULL if there is none. */
static char *cut_at_dash(char *text)
{
    /* Examples copied from a typeset page have a minus sign or an en dash. */
    static const char *const dashes[] = {"-", "\u2212", "\u2013"};
    for (size_t i = 0; i < COUNT_OF(dashes); i++) {
        char *dash = strstr(text, dashes[i]);
        if (dash) {
            *dash = '\0';
            return dash + strlen(dashes[i]);
        }
    }
    return NULL;
}

static char *append_range(struct radicals *radicals, char *text)
{
    const char *last_text = cut_at_dash(text);
    uint64_t first;
    uint64_t last;
    if (!text_to_count(text, UINT32_MAX, &first) || !text_to_count(last_text ? last_text : text, UINT32_MAX, &last))
        return xformat("is not a list of numbers and ranges from 0 to %" PRIu32 "; write it like 0-3,8,10-11",
                       UINT32_MAX);
    if (last < first)
        return xformat("has a range that runs backwards; write %" PRIu64 "-%" PRIu64, last, first);
    radicals->written[radicals->range_count++] =
        (struct radical_range){(uint32_t)first, (uint32_t)last, radicals->count};
    radicals->count += last - first + 1;
    return NULL;
}

static char *find_overlap(const struct radicals *radicals)
{
    for (size_t i = 1; i < radicals->range_count; i++)
        if (radicals->sorted[i].first <= radicals->sorted[i - 1].last)
            return xformat("lists %" PRIu32 " twice; give each host a number of its own", radicals->sorted[i].first);
    return NULL;
}

char *radicals_parse(const char *text, struct radicals *radicals)
{
    size_t commas = 0;
    for (const char *letter = text; *letter; letter++)
        commas += *letter == ',';
    *radicals = (struct radicals){.written = xcalloc(commas + 1, sizeof *radicals->written)};

    char *problem = NULL;
    char *copy = xstrdup(text);
    for (char *rest = copy; rest && !problem;)
        problem = append_range(radicals, strsep(&rest, ","));
    free(copy);
    if (!problem) {
        sort_ranges(radicals);
        problem = find_overlap(radicals);
    }
    if (problem)
        radicals_free(radicals);
    return problem;
}

struct radicals radicals_from_to(uint32_t first, uint32_t last)
{
    struct radicals radicals = {
        .written = xmalloc(sizeof *radicals.written), .range_count = 1, .count = (uint64_t)last - first + 1};
    radicals.written[0] = (struct radical_range){first, last, 0};
    sort_ranges(&radicals);
    return radicals;
}

void radicals_free(struct radicals *radicals)
{
    free(radicals->written);
    free(radicals->sorted);
    *radicals = (struct radicals){0};
}

void radicals_truncate(struct radicals *radicals, uint64_t count)
{
    if (count >= radicals->count)
        return;
    while (radicals->written[radicals->range_count - 1].position >= count)
        radicals->range_count--;
    struct radical_range *range = &radicals->written[radicals->range_count - 1];
    range->last = range->first + (uint32_t)(count - 1 - range->position);
    radicals->count = count;
    sort_ranges(radicals);
}

static int locate_position(const void *key, const void *item)
{
    uint32_t position = *(const uint32_t *)key;
    const struct radical_range *range = item;
    return position < range->position ? -1 : position - range->position > range->last - range->first;
}

uint32_t radicals_at(const struct radicals *radicals, uint32_t position)
{
    const struct radical_range *range =
        bsearch(&position, radicals->written, radicals->range_count, sizeof *range, locate_position);
    return range->first + (uint32_t)(position - range->position);
}

static int locate_number(const void *key, const void *item)
{
    uint32_t number = *(const uint32_t *)key;
    const struct radical_range *range = item;
    return number < range->first ? -1 : number > range->last;
}

bool radicals_find(const struct radicals *radicals, uint32_t number, uint32_t *position)
{
    const struct radical_range *range =
        bsearch(&number, radicals->sorted, radicals->range_count, sizeof *range, locate_number);
    if (range)
        *position = (uint32_t)range->position + (number - range->first);
    return range != NULL;
}
