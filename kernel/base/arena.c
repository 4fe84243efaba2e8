#include "kernel/base/arena.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_BYTES = 64 * KIB, LARGEST_SHARED_BLOCK = CHUNK_BYTES / 8 };

static char *add_chunk(struct arena *arena, size_t bytes)
{
    char *chunk = xcalloc(1, bytes);
    ARRAY_PUSH(arena->chunks, chunk);
    return chunk;
}

void *arena_alloc(struct arena *arena, size_t bytes)
{
    bytes = round_up(bytes ? bytes : 1, sizeof(double));
    if (bytes > LARGEST_SHARED_BLOCK)
        return add_chunk(arena, bytes);
    if (bytes > arena->unused_bytes) {
        arena->unused = add_chunk(arena, CHUNK_BYTES);
        arena->unused_bytes = CHUNK_BYTES;
    }
    char *block = arena->unused;
    arena->unused += bytes;
    arena->unused_bytes -= bytes;
    return block;
}

void *arena_copy(struct arena *arena, const void *block, size_t bytes)
{
    void *copy = arena_alloc(arena, bytes);
    return bytes ? memcpy(copy, block, bytes) : copy;
}

char *arena_copy_text(struct arena *arena, const char *text)
{
    return arena_copy(arena, text, strlen(text) + 1);
}

void arena_clear(struct arena *arena)
{
    for (size_t i = 0; i < arena->chunks.count; i++)
        free(arena->chunks.items[i]);
    free(arena->chunks.items);
    *arena = (struct arena){0};
}
