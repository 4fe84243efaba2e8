#include "libsmpi/fold/listing.h"

#include "libsmpi/symbols/names.h"

#include <stdlib.h>

/* By line: how many arrays are allocated through it. */
static struct map count_users_of_lines(void)
{
    struct map users = {0};
    for (size_t i = 0; i < arrays.list.count; i++) {
        for (size_t j = 0; j < arrays.list.items[i]->origins.count; j++) {
            const char *line = arrays.list.items[i]->origins.items[j].line;
            if (!map_get_name(&users, line))
                map_add_name(&users, line, xcalloc(1, sizeof(size_t)));
            ++*(size_t *)map_get_name(&users, line);
        }
    }
    return users;
}

/* The innermost of the user's lines that the fewest other arrays share, which passes over a wrapper of malloc. */
static const struct origin *choose_origin(const struct array *array, const struct map *users)
{
    const struct origin *best = array->origins.items;
    size_t fewest = SIZE_MAX;
    for (size_t i = 0; i < array->origins.count; i++) {
        const struct origin *origin = &array->origins.items[i];
        size_t count = *(const size_t *)map_get_name(users, origin->line);
        if (origin->is_the_users && count < fewest) {
            best = origin;
            fewest = count;
        }
    }
    return best;
}

static struct row *row_of(const struct array *array, const struct origin *origin)
{
    struct row *row = xcalloc(1, sizeof *row);
    if (array->variable) {
        row->handle = name_plain(array->variable->name);
        row->title = xformat("%s, static%s%s", row->handle, origin ? ", at " : "", origin ? origin->line : "");
    } else {
        char *function = origin->function ? name_plain(origin->function) : NULL;
        row->handle = xstrdup(origin->line);
        row->title = xformat("%s%s%s", origin->line, function ? " in " : "", function ? function : "");
        free(function);
    }
    row->is_folded = array->is_folded;
    return row;
}

static int compare_rows(const void *first, const void *second)
{
    const struct row *a = *(struct row *const *)first;
    const struct row *b = *(struct row *const *)second;
    return (a->most_bytes < b->most_bytes) - (a->most_bytes > b->most_bytes);
}

struct listing listing_make(void)
{
    struct listing listing = {0};
    struct map users = count_users_of_lines();
    struct map by_title[2] = {{0}}; /* and by whether they are folded */
    for (size_t i = 0; i < arrays.list.count; i++) {
        const struct array *array = arrays.list.items[i];
        if (array->most_bytes == 0)
            continue;
        struct row *made = row_of(array, choose_origin(array, &users));
        struct row *row = map_get_name(&by_title[array->is_folded], made->title);
        if (row) {
            free(made->title);
            free(made->handle);
            free(made);
        } else {
            row = made;
            map_add_name(&by_title[array->is_folded], row->title, row);
            ARRAY_PUSH(listing.rows, row);
        }
        row->largest_bytes = array->largest_bytes > row->largest_bytes ? array->largest_bytes : row->largest_bytes;
        row->most_bytes += array->most_bytes;
        row->holds_indexes |= array->holds == HOLDS_INDEXES;
    }
    if (listing.rows.count > 0)
        qsort(listing.rows.items, listing.rows.count, sizeof(struct row *), compare_rows);
    map_clear(&users, free);
    map_clear(&by_title[0], NULL);
    map_clear(&by_title[1], NULL);
    return listing;
}
