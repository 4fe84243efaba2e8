#include "kernel/platform/link_bank.h"

#include <stdlib.h>

/* Neighbours tend to be used together, and the table of chunks stays small enough for the cache. */
enum { CHUNK_LINKS = 32 };

struct chunk {
    struct link links[CHUNK_LINKS];
    uint64_t first_index;
};

/* Memory is cut into spans as long as a chunk, so no two chunks start in one. */
static uint64_t span_of(const void *address)
{
    return (uintptr_t)address / sizeof(struct chunk);
}

static struct chunk *add_chunk(struct link_bank *bank, uint64_t key)
{
    struct chunk *chunk = xmalloc(sizeof *chunk);
    chunk->first_index = key * CHUNK_LINKS;
    for (size_t i = 0; i < CHUNK_LINKS; i++)
        link_init(&chunk->links[i], bank->bandwidth, bank->latency, bank->fatpipe);
    map_add(&bank->chunks, key, chunk);
    if (bank->chunks_by_address.count > 0)
        map_add(&bank->chunks_by_address, span_of(chunk), chunk);
    return chunk;
}

struct link *link_bank_get(struct link_bank *bank, uint64_t index)
{
    if (bank->bandwidth == 0)
        return NULL;
    struct chunk *chunk = map_get(&bank->chunks, index / CHUNK_LINKS);
    if (!chunk)
        chunk = add_chunk(bank, index / CHUNK_LINKS);
    return &chunk->links[index % CHUNK_LINKS];
}

bool link_bank_locate(struct link_bank *bank, const struct link *link, uint64_t *index)
{
    for (size_t i = 0; bank->chunks_by_address.count < bank->chunks.count; i++) {
        struct chunk *chunk = bank->chunks.slots[i].value;
        if (chunk)
            map_add(&bank->chunks_by_address, span_of(chunk), chunk);
    }
    for (uint64_t span = span_of(link) - 1; span <= span_of(link); span++) {
        const struct chunk *chunk = map_get(&bank->chunks_by_address, span);
        uintptr_t offset = (uintptr_t)link - (uintptr_t)chunk;
        if (chunk && offset < sizeof chunk->links) {
            *index = chunk->first_index + offset / sizeof *link;
            return true;
        }
    }
    return false;
}

static void free_chunk(void *chunk)
{
    for (size_t i = 0; i < CHUNK_LINKS; i++)
        link_destroy(&((struct chunk *)chunk)->links[i]);
    free(chunk);
}

void link_bank_clear(struct link_bank *bank)
{
    map_clear(&bank->chunks, free_chunk);
    map_clear(&bank->chunks_by_address, NULL);
}
