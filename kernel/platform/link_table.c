#include "kernel/platform/link_table.h"

#include <stdlib.h>

const struct named_link *link_table_add(struct link_table *table, struct named_link named)
{
    struct named_link *entry = arena_copy(&table->memory, &named, sizeof named);
    entry->name = arena_copy_text(&table->memory, named.name);
    ARRAY_PUSH(table->entries, entry);
    map_add_name(&table->by_name, entry->name, entry);
    return entry;
}

const struct named_link *link_table_find(const struct link_table *table, const char *name)
{
    return map_get_name(&table->by_name, name);
}

const struct named_link *link_table_identify(struct link_table *table, const struct link *link)
{
    while (table->addressed < table->entries.count) {
        struct named_link *entry = table->entries.items[table->addressed++];
        if (!entry->split && !entry->of_cluster)
            map_add(&table->by_address, (uintptr_t)entry->links, entry);
    }
    return map_get(&table->by_address, (uintptr_t)link);
}

void link_table_clear(struct link_table *table)
{
    for (size_t i = 0; i < table->entries.count; i++)
        if (!table->entries.items[i]->of_cluster)
            link_destroy(table->entries.items[i]->links);
    arena_clear(&table->memory);
    map_clear(&table->by_name, NULL);
    map_clear(&table->by_address, NULL);
    free(table->entries.items);
    *table = (struct link_table){0};
}
