#include "kernel/platform/link_bank.h"

#include <stdlib.h>

/* Neighbours tend to be used together, and the table of chunks stays small enough for the cache. */
enum { CHUNK_LINKS = 32 };

static struct link *add_chunk(struct link_bank *bank, uint64_t key)
{
    struct link *chunk = xmalloc(CHUNK_LINKS * sizeof *chunk);
    for (size_t i = 0; i < CHUNK_LINKS; i++)
        link_init(&chunk[i], bank->bandwidth, bank->latency, bank->fatpipe);
    map_add(&bank->chunks, key, chunk);
    return chunk;
}

struct link *link_bank_get(struct link_bank *bank, uint64_t index)
{
    if (bank->bandwidth == 0)
        return NULL;
    struct link *chunk = map_get(&bank->chunks, index / CHUNK_LINKS);
    if (!chunk)
        chunk = add_chunk(bank, index / CHUNK_LINKS);
    return &chunk[index % CHUNK_LINKS];
}

void link_bank_clear(struct link_bank *bank)
{
    map_clear(&bank->chunks, free);
}
