/* Each worker has a tray, which it fills from the store or empties into it by halves. Both are arrays, since following
 * a list would miss the cache at every block, with the lock held. */
#include "kernel/csp/blocks.h"

#include "kernel/base/pool.h"

enum { HALF_TRAY = 128 };

static struct tray {
    _Alignas(PROCESSOR_LINE_BYTES) size_t count;
    void *blocks[2 * HALF_TRAY];
} * trays;

static ARRAY_OF(void *) store;

void blocks_init(uint32_t workers)
{
    if (pool_serves(BLOCK_BYTES))
        trays = xcalloc_aligned(workers, sizeof *trays);
}

static void fill(struct tray *tray)
{
    pthread_mutex_lock(&world.lock);
    for (size_t i = HALF_TRAY; i-- > 0;)
        tray->blocks[i] = store.count > 0 ? store.items[--store.count] : pool_alloc(BLOCK_BYTES);
    pthread_mutex_unlock(&world.lock);
    tray->count = HALF_TRAY;
}

static void empty(struct tray *tray)
{
    pthread_mutex_lock(&world.lock);
    for (size_t i = HALF_TRAY; i < tray->count; i++)
        ARRAY_PUSH(store, tray->blocks[i]);
    pthread_mutex_unlock(&world.lock);
    tray->count = HALF_TRAY;
}

void *block_take(const struct process *caller)
{
    if (!pool_serves(BLOCK_BYTES))
        return xmalloc(BLOCK_BYTES);
    struct tray *tray = &trays[caller ? caller->actor.worker : 0];
    if (tray->count == 0)
        fill(tray);
    if (tray->count > 1)
        processor_fetch(tray->blocks[tray->count - 2], BLOCK_BYTES / PROCESSOR_LINE_BYTES);
    return tray->blocks[--tray->count];
}

void block_give(const struct process *caller, void *block)
{
    if (!pool_serves(BLOCK_BYTES)) {
        free(block);
        return;
    }
    struct tray *tray = &trays[caller ? caller->actor.worker : 0];
    if (tray->count == COUNT_OF(tray->blocks))
        empty(tray);
    tray->blocks[tray->count++] = block;
}
