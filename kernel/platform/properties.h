/* kernel/platform/properties.h: the <prop> elements of a host, a disk, a link or a zone. */
#ifndef KERNEL_PLATFORM_PROPERTIES_H
#define KERNEL_PLATFORM_PROPERTIES_H

#include "kernel/base/map.h"
#include "kernel/base/memory.h"

struct property {
    const char *key, *value;
    struct place place;
};

/* All zeros is the empty set. */
struct properties {
    ARRAY_OF(struct property *) list; /* in the order written, each key once */
    struct map by_key;                /* empty while the list is short */
};

/* NULL if absent. */
const struct property *properties_find(const struct properties *properties, const char *key);
/* Needs the key to be absent. The property stays the caller's, and must outlive the set. */
void properties_add(struct properties *properties, struct property *property);
void properties_clear(struct properties *properties);

#endif
