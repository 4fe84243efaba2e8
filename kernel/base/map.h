/* kernel/base/map.h: hash tables from a number or a name to a pointer that is not NULL.
 * All zeros is the empty table. A table holds numbers or names, never both; names stay the caller's. */
#ifndef KERNEL_BASE_MAP_H
#define KERNEL_BASE_MAP_H

#include <stddef.h>
#include <stdint.h>

struct map_slot {
    uint64_t key; /* a number, or the address of a name */
    void *value;  /* NULL in a free slot */
};

struct map {
    struct map_slot *slots;
    size_t count, capacity;
};

void *map_get(const struct map *map, uint64_t key);
/* Needs `key` to be absent. */
void map_add(struct map *map, uint64_t key, void *value);
/* Needs `key` to be present. */
void map_remove(struct map *map, uint64_t key);

void *map_get_name(const struct map *map, const char *name);
/* Needs `name` to be absent. */
void map_add_name(struct map *map, const char *name, void *value);

/* Empties the table, after handing each value to `release` if there is one. */
void map_clear(struct map *map, void (*release)(void *value));

/* For a key that stands for several things. Two such keys are the same only by a chance of one in 2^64. */
uint64_t map_mix(uint64_t first, uint64_t second);
uint64_t map_hash_name(const char *name);

static inline uint64_t map_pair(uint32_t first, uint32_t second)
{
    return (uint64_t)first << 32 | second;
}

#endif
