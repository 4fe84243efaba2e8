#include "kernel/platform/properties.h"

#include <stdlib.h>
#include <string.h>

/* Each of a million hosts may have a few, and an index would be most of their memory. */
enum { SHORT_LIST = 8 };

const struct property *properties_find(const struct properties *properties, const char *key)
{
    if (properties->list.count > SHORT_LIST)
        return map_get_name(&properties->by_key, key);
    for (size_t i = 0; i < properties->list.count; i++)
        if (strcmp(properties->list.items[i]->key, key) == 0)
            return properties->list.items[i];
    return NULL;
}

void properties_add(struct properties *properties, struct property *property)
{
    ARRAY_PUSH(properties->list, property);
    while (properties->list.count > SHORT_LIST && properties->by_key.count < properties->list.count) {
        struct property *next = properties->list.items[properties->by_key.count];
        map_add_name(&properties->by_key, next->key, next);
    }
}

void properties_clear(struct properties *properties)
{
    free(properties->list.items);
    map_clear(&properties->by_key, NULL);
    *properties = (struct properties){0};
}
