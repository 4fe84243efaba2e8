/* Open addressing with linear probing, at most half full. */
#include "kernel/base/map.h"

#include "kernel/base/memory.h"
#include "kernel/base/random.h"

#include <stdlib.h>
#include <string.h>

typedef uint64_t hash_function(uint64_t key);

static uint64_t hash_number(uint64_t key)
{
    const uint64_t golden = 0x9e3779b97f4a7c15U;
    key *= golden;
    return (key ^ key >> 32) * golden >> 32;
}

static const char *name_of(uint64_t key)
{
    return (const char *)(uintptr_t)key;
}

static uint64_t hash_name(uint64_t key)
{
    uint64_t hash = 0;
    for (const char *letter = name_of(key); *letter; letter++)
        hash = hash * 131 + (unsigned char)*letter;
    return hash_number(hash);
}

uint64_t map_mix(uint64_t first, uint64_t second)
{
    uint64_t state = random_bits(&first) + second;
    return random_bits(&state);
}

uint64_t map_hash_name(const char *name)
{
    uint64_t hash = 0;
    for (; *name; name++)
        hash = map_mix(hash, (unsigned char)*name);
    return hash;
}

static void place(struct map *map, struct map_slot slot, hash_function *hash)
{
    size_t mask = map->capacity - 1;
    size_t index = hash(slot.key) & mask;
    while (map->slots[index].value)
        index = (index + 1) & mask;
    map->slots[index] = slot;
}

static void add(struct map *map, struct map_slot slot, hash_function *hash)
{
    if (2 * map->count >= map->capacity) {
        struct map old = *map;
        map->capacity = old.capacity ? 2 * old.capacity : 16;
        map->slots = xcalloc(map->capacity, sizeof *map->slots);
        for (size_t i = 0; i < old.capacity; i++)
            if (old.slots[i].value)
                place(map, old.slots[i], hash);
        free(old.slots);
    }
    place(map, slot, hash);
    map->count++;
}

static size_t find_number(const struct map *map, uint64_t key)
{
    size_t mask = map->capacity - 1;
    size_t index = hash_number(key) & mask;
    while (map->slots[index].value && map->slots[index].key != key)
        index = (index + 1) & mask;
    return index;
}

void *map_get(const struct map *map, uint64_t key)
{
    return map->count ? map->slots[find_number(map, key)].value : NULL;
}

void map_add(struct map *map, uint64_t key, void *value)
{
    add(map, (struct map_slot){key, value}, hash_number);
}

void map_remove(struct map *map, uint64_t key)
{
    size_t mask = map->capacity - 1;
    size_t hole = find_number(map, key);
    /* Later slots of the run move back, unless that would put them before their home. */
    for (size_t next = (hole + 1) & mask; map->slots[next].value; next = (next + 1) & mask) {
        size_t home = hash_number(map->slots[next].key) & mask;
        if (((next - home) & mask) >= ((next - hole) & mask)) {
            map->slots[hole] = map->slots[next];
            hole = next;
        }
    }
    map->slots[hole].value = NULL;
    map->count--;
}

void *map_get_name(const struct map *map, const char *name)
{
    if (!map->count)
        return NULL;
    size_t mask = map->capacity - 1;
    size_t index = hash_name((uintptr_t)name) & mask;
    while (map->slots[index].value && strcmp(name_of(map->slots[index].key), name) != 0)
        index = (index + 1) & mask;
    return map->slots[index].value;
}

void map_add_name(struct map *map, const char *name, void *value)
{
    add(map, (struct map_slot){(uintptr_t)name, value}, hash_name);
}

void map_clear(struct map *map, void (*release)(void *value))
{
    for (size_t i = 0; release && i < map->capacity; i++)
        if (map->slots[i].value)
            release(map->slots[i].value);
    free(map->slots);
    *map = (struct map){0};
}
