#include "libsmpi/fold/slots.h"

#include "libsmpi/fold/backing.h"
#include "libsmpi/job/folded.h"

#include <stdlib.h>
#include <sys/mman.h>

/* The common block doubles whenever so many more areas have gone to it, once the first ones have. */
enum { FIRST_TILES = 4096, TILES_A_DOUBLING = 1024 };
/* glibc returns a larger block to Linux when it is freed, so the real program faults its pages in each time. */
enum { LARGEST_KEPT_BYTES = 32 * MIB };

struct slot {
    char *address;
    size_t capacity;
    size_t used_bytes; /* that may have been touched; always 0 on the common block */
    struct family *family;
    uint32_t number, holders;
    bool is_listed_idle;
};

struct family {
    ARRAY_OF(struct slot *) slots;
    struct map tenants; /* by rank */
    enum fold_backing backing;
};

/* A rank takes the slots of a family in order, and those that it has given back before any other. */
struct tenant {
    size_t taken;
    ARRAY_OF(struct slot *) spare;
};

struct block {
    struct slot *slot;
    struct array *array;
    size_t bytes, count;
};

/* A part of the folded zone. It is mapped as it fills, since even untouched addresses count against `ulimit -v`. */
static struct region {
    uintptr_t unused, mapped, end;
    size_t tiles;
} regions[] = {
    [FOLD_ON_BLOCK] = {FOLDED_ZONE_START + FOLDED_NOWHERE_BYTES, FOLDED_ZONE_START + FOLDED_NOWHERE_BYTES,
                       FOLDED_ZONE_START + FOLDED_ZONE_BYTES / 2, 0},
    [FOLD_ON_SITE] = {FOLDED_ZONE_START + FOLDED_ZONE_BYTES / 2, FOLDED_ZONE_START + FOLDED_ZONE_BYTES / 2,
                      FOLDED_ZONE_START + FOLDED_ZONE_BYTES, 0},
};

static struct map families, slots_by_address, blocks;
static ARRAY_OF(struct slot *) idle_slots;

static bool map_fresh(struct region *region, size_t bytes)
{
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE;
    return mmap((void *)region->mapped, bytes, PROT_READ | PROT_WRITE, flags, -1, 0) == (void *)region->mapped;
}

static bool extend(struct region *region, uintptr_t end)
{
    if (region == &regions[FOLD_ON_SITE] && region->mapped < end) {
        if (!map_fresh(region, end - region->mapped))
            return false;
        region->mapped = end;
    }
    while (region->mapped < end) {
        size_t doublings = region->tiles < FIRST_TILES ? 0 : 1 + (region->tiles - FIRST_TILES) / TILES_A_DOUBLING;
        size_t bytes = backing_block_bytes() << doublings;
        if (bytes > region->end - region->mapped || !map_fresh(region, bytes) ||
            !backing_tile((char *)region->mapped, bytes, bytes))
            return false;
        backing_spend_areas(1);
        region->mapped += bytes;
        region->tiles++;
    }
    return true;
}

static void wipe(struct slot *slot)
{
    madvise(slot->address, round_up(slot->used_bytes, PAGE_BYTES), MADV_DONTNEED);
    backing_count(-(double)slot->used_bytes);
    slot->used_bytes = 0;
}

/* A smaller slot that nobody holds keeps its pages until more are needed, so a loop that allocates and frees faults
 * once. */
static void release_idle_slots(void)
{
    while (idle_slots.count > 0) {
        struct slot *slot = idle_slots.items[--idle_slots.count];
        slot->is_listed_idle = false;
        if (slot->holders == 0)
            wipe(slot);
    }
}

static struct slot *carve(struct family *family, size_t capacity, size_t alignment)
{
    release_idle_slots();
    struct region *region = &regions[family->backing];
    bool is_tiled = family->backing == FOLD_ON_BLOCK;
    if (is_tiled && capacity >= backing_block_bytes() && backing_block_bytes() % alignment == 0)
        alignment = backing_block_bytes();
    uintptr_t origin = FOLDED_ZONE_START + FOLDED_NOWHERE_BYTES;
    uintptr_t start = origin + round_up(region->unused - origin, alignment);
    /* The gap keeps arrays from lying a power of two apart, where they would compete for the same lines of cache. */
    uintptr_t end = start + capacity + (is_tiled ? 0 : PAGE_BYTES);
    if (end > region->end || !extend(region, end))
        return NULL;
    region->unused = end;
    struct slot *slot = xmalloc(sizeof *slot);
    *slot = (struct slot){(char *)start, capacity, .family = family, .number = (uint32_t)slots_by_address.count};
    map_add(&slots_by_address, start, slot);
    ARRAY_PUSH(family->slots, slot);
    return slot;
}

static void *find_or_add(struct map *map, uint64_t key, size_t bytes)
{
    void *value = map_get(map, key);
    if (!value) {
        value = xcalloc(1, bytes);
        map_add(map, key, value);
    }
    return value;
}

static struct slot *choose_slot(const struct rank *rank, const struct slot_request *request)
{
    size_t capacity = PAGE_BYTES;
    while (capacity < request->bytes)
        capacity *= 2;
    size_t alignment = request->alignment > PAGE_BYTES ? request->alignment : PAGE_BYTES;
    uint64_t kind = request->backing == FOLD_ON_BLOCK ? 0 : request->array->family;
    struct family *family = find_or_add(&families, map_mix(map_mix(kind, capacity), alignment), sizeof *family);
    family->backing = request->backing;
    if (request->is_single)
        return family->slots.count > 0 ? family->slots.items[0] : carve(family, capacity, alignment);
    struct tenant *tenant = find_or_add(&family->tenants, (uint64_t)rank_number(rank), sizeof *tenant);
    if (tenant->spare.count > 0)
        return tenant->spare.items[--tenant->spare.count];
    if (tenant->taken == family->slots.count && !carve(family, capacity, alignment))
        return NULL;
    return family->slots.items[tenant->taken++];
}

static void set_size(struct block *block, size_t bytes)
{
    array_count(block->array, block->bytes, -(double)block->count, true);
    block->bytes = bytes;
    array_count(block->array, block->bytes, (double)block->count, true);
    struct slot *slot = block->slot;
    if (slot->family->backing == FOLD_ON_SITE && bytes > slot->used_bytes) {
        backing_count((double)(bytes - slot->used_bytes));
        slot->used_bytes = bytes;
    }
}

static uint64_t block_key(const struct rank *rank, const struct slot *slot)
{
    return map_pair(slot->number, (uint32_t)rank_number(rank));
}

void *slots_take(const struct rank *rank, struct slot_request request)
{
    bool may_fit = request.bytes < FOLDED_ZONE_BYTES && request.alignment < FOLDED_NOWHERE_BYTES;
    struct slot *slot = may_fit ? choose_slot(rank, &request) : NULL;
    if (!slot)
        return NULL;
    if (slot->holders++ == 0 && request.wants_zeros)
        wipe(slot);
    struct block *block = find_or_add(&blocks, block_key(rank, slot), sizeof *block);
    *block = (struct block){slot, request.array, block->bytes, block->count + 1};
    array_count(block->array, block->bytes, 1, true);
    set_size(block, request.bytes);
    folding_has_begun = true;
    return slot->address;
}

static struct block *block_at(const struct rank *rank, const void *address)
{
    const struct slot *slot = map_get(&slots_by_address, (uintptr_t)address);
    return slot && rank ? map_get(&blocks, block_key(rank, slot)) : NULL;
}

void slots_give_back(const struct rank *rank, void *address)
{
    struct block *block = block_at(rank, address);
    if (!block)
        return;
    struct slot *slot = block->slot;
    array_count(block->array, block->bytes, -1, true);
    if (--block->count == 0) {
        map_remove(&blocks, block_key(rank, slot));
        free(block);
    }
    struct tenant *tenant = map_get(&slot->family->tenants, (uint64_t)rank_number(rank));
    if (tenant)
        ARRAY_PUSH(tenant->spare, slot);
    if (--slot->holders == 0 && slot->used_bytes > LARGEST_KEPT_BYTES)
        wipe(slot);
    if (slot->holders == 0 && !slot->is_listed_idle && slot->used_bytes > 0) {
        slot->is_listed_idle = true;
        ARRAY_PUSH(idle_slots, slot);
    }
}

size_t slots_bytes_of(const struct rank *rank, const void *address)
{
    const struct block *block = block_at(rank, address);
    return block ? block->bytes : 0;
}

bool slots_resize(const struct rank *rank, void *address, size_t bytes)
{
    struct block *block = block_at(rank, address);
    if (!block || bytes > block->slot->capacity)
        return false;
    set_size(block, bytes);
    return true;
}
