/* kernel/base/pool.h: blocks for the path of a message, recycled by size class with no call to malloc.
 * They lie apart from the user's heap and stay mapped once freed, so a stale handle can be recognised.
 * A free block loses its first pointer's worth of bytes. Blocks are aligned to 32 bytes. */
#ifndef KERNEL_BASE_POOL_H
#define KERNEL_BASE_POOL_H

#include "kernel/base/memory.h"

#include <stdlib.h>

enum {
    POOL_GRAIN = 32,
    POOL_FINE_LIMIT = 512, /* classes are one grain apart up to here, then four to each doubling */
    POOL_LIMIT = MIB,      /* above this, filling the block costs far more than malloc */
    POOL_CLASSES = 64,
};

struct pool_block {
    struct pool_block *next;
};
extern struct pool_block *pool_free_lists[POOL_CLASSES];

void *pool_carve(size_t size_class) ALLOCATES;

static inline size_t pool_class(size_t bytes)
{
    if (bytes <= POOL_FINE_LIMIT)
        return (bytes + POOL_GRAIN - 1) / POOL_GRAIN;
    size_t top_bit = 63 - (size_t)__builtin_clzl(bytes - 1);
    size_t quarter = ((bytes - 1) >> (top_bit - 2)) & 3;
    return POOL_FINE_LIMIT / POOL_GRAIN + 1 + (top_bit - 9) * 4 + quarter;
}

static inline bool pool_serves(size_t bytes)
{
#ifdef __SANITIZE_ADDRESS__
    return bytes == 0; /* the sanitizer only watches what comes from malloc */
#else
    return bytes <= POOL_LIMIT;
#endif
}

static inline void *pool_alloc(size_t bytes)
{
    if (!pool_serves(bytes))
        return xmalloc(bytes);
    size_t size_class = pool_class(bytes);
    struct pool_block *block = pool_free_lists[size_class];
    if (!block)
        return pool_carve(size_class);
    pool_free_lists[size_class] = block->next;
    return block;
}

/* `bytes` is the size that was asked for. */
static inline void pool_free(void *memory, size_t bytes)
{
    if (!pool_serves(bytes)) {
        free(memory);
        return;
    }
    size_t size_class = pool_class(bytes);
    struct pool_block *block = memory;
    block->next = pool_free_lists[size_class];
    pool_free_lists[size_class] = block;
}

#endif
