/* kernel/platform/link_table.h: the links that a file declares, by name and by address. */
#ifndef KERNEL_PLATFORM_LINK_TABLE_H
#define KERNEL_PLATFORM_LINK_TABLE_H

#include "kernel/base/arena.h"
#include "kernel/base/map.h"
#include "kernel/resource/link.h"

/* A split-duplex link has three names: its own, for the pair, and then one for each half. */
struct named_link {
    const char *name;
    struct place place;
    struct link *links; /* by direction */
    bool split;
    bool of_cluster; /* not declared: a route has named it */
};

/* All zeros is the empty table. */
struct link_table {
    ARRAY_OF(struct named_link *) entries; /* in the order declared */
    struct map by_name;
    struct map by_address; /* of the first `addressed` entries: most runs never ask */
    size_t addressed;
    struct arena memory;
};

/* Needs the name to be absent, and copies it. */
const struct named_link *link_table_add(struct link_table *table, struct named_link named);
/* These return NULL if there is none. By address, a half is found and not its pair. */
const struct named_link *link_table_find(const struct link_table *table, const char *name);
const struct named_link *link_table_identify(struct link_table *table, const struct link *link);
/* Destroys the links that were declared, whose memory must still be there. */
void link_table_clear(struct link_table *table);

#endif
