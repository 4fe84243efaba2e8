#include "kernel/base/segments.h"

#include "kernel/base/memory.h"
#include "kernel/base/text.h"
#include "kernel/base/units.h"

#include <stdlib.h>
#include <string.h>

static bool read_field(char **rest, enum quantity quantity, double *value)
{
    if (!*rest)
        return false;
    struct reading reading = units_read(strsep(rest, ":"), quantity);
    *value = reading.value;
    return !reading.problem && reading.value >= 0;
}

static bool read_factor(char *entry, struct segment *segment)
{
    segment->above = -1;
    if (strchr(entry, ':') && !read_field(&entry, QUANTITY_SIZE, &segment->above))
        return false;
    return read_field(&entry, QUANTITY_NUMBER, &segment->constant) && segment->constant > 0 && !entry;
}

static bool read_cost(char *entry, struct segment *segment)
{
    if (!read_field(&entry, QUANTITY_SIZE, &segment->above) || !read_field(&entry, QUANTITY_TIME, &segment->constant))
        return false;
    return !entry || (read_field(&entry, QUANTITY_TIME, &segment->per_byte) && !entry);
}

static int by_size(const void *left, const void *right)
{
    const struct segment *a = left;
    const struct segment *b = right;
    return (a->above > b->above) - (a->above < b->above);
}

const char *segments_parse(const char *text, enum segments_form form, struct segments *table)
{
    ARRAY_OF(struct segment) read = {0};
    const char *problem = NULL;
    char *copy = xstrdup(text);
    for (char *rest = copy; rest && !problem;) {
        char *entry = text_trim(strsep(&rest, ";"));
        struct segment segment = {0};
        if (!*entry)
            continue;
        if (form == SEGMENTS_OF_FACTORS && !read_factor(entry, &segment))
            problem = "is not a table of factors above 0; write it like 0:1.2;1024:0.9";
        if (form == SEGMENTS_OF_COSTS && !read_cost(entry, &segment))
            problem = "is not a table of costs; write size:seconds:seconds-per-byte, like 0:1e-6:2e-10;1024:3e-6:0";
        ARRAY_PUSH(read, segment);
    }
    free(copy);
    if (read.count > 1)
        qsort(read.items, read.count, sizeof *read.items, by_size);
    for (size_t i = 1; i < read.count && !problem; i++)
        if (read.items[i].above == read.items[i - 1].above)
            problem = "gives one size twice; keep one entry for each";
    if (problem) {
        free(read.items);
        return problem;
    }
    segments_free(table);
    *table = (struct segments){read.items, read.count};
    return NULL;
}

void segments_free(struct segments *table)
{
    free(table->items);
    *table = (struct segments){0};
}

/* How many segments apply to `size`. */
static size_t count_below(const struct segments *table, double size)
{
    size_t low = 0;
    size_t high = table->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (table->items[middle].above < size)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double segments_factor(const struct segments *table, double size)
{
    size_t count = count_below(table, size);
    return count ? table->items[count - 1].constant : 1;
}

double segments_cost(const struct segments *table, double size)
{
    if (table->count == 0)
        return 0;
    size_t count = count_below(table, size);
    const struct segment *segment = &table->items[count ? count - 1 : 0];
    return segment->constant + segment->per_byte * size;
}
