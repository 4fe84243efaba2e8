/* kernel/base/arena.h: many small blocks that are freed together, and take no more room than their bytes. */
#ifndef KERNEL_BASE_ARENA_H
#define KERNEL_BASE_ARENA_H

#include "kernel/base/memory.h"

/* All zeros is the empty one. */
struct arena {
    ARRAY_OF(char *) chunks;
    char *unused;
    size_t unused_bytes;
};

/* Zeroed, and aligned for pointers and doubles. */
void *arena_alloc(struct arena *arena, size_t bytes) ALLOCATES;
void *arena_copy(struct arena *arena, const void *block, size_t bytes) ALLOCATES;
char *arena_copy_text(struct arena *arena, const char *text) ALLOCATES;
void arena_clear(struct arena *arena);

#endif
