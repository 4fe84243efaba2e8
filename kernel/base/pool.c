#include "kernel/base/pool.h"

#include <sys/mman.h>

enum { CHUNK_BYTES = 32 * MIB };

struct pool_block *pool_free_lists[POOL_CLASSES];

static char *unused;
static size_t unused_bytes;

static size_t class_bytes(size_t size_class)
{
    const size_t last_fine_class = POOL_FINE_LIMIT / POOL_GRAIN;
    if (size_class <= last_fine_class)
        return (size_class ? size_class : 1) * POOL_GRAIN;
    size_t step = size_class - last_fine_class - 1;
    return (5 + step % 4) * (POOL_FINE_LIMIT / 4) << (step / 4);
}

/* NULL unless LeakSanitizer is in the process. It would take what only blocks point to for lost. */
void lsan_add_root(const void *start, size_t bytes) __asm__("__lsan_register_root_region")
    __attribute__((weak, visibility("default")));

static void add_chunk(void)
{
    /* Huge pages spare a large job most of its page faults; a small job ends before it reaches the first one. */
    size_t small_pages = unused ? 0 : HUGE_PAGE_BYTES;
    unused = memory_reserve(CHUNK_BYTES, HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE);
    if (!unused)
        memory_exhausted(CHUNK_BYTES);
    unused_bytes = CHUNK_BYTES;
    if (lsan_add_root)
        lsan_add_root(unused, CHUNK_BYTES);
    madvise(unused + small_pages, CHUNK_BYTES - small_pages, MADV_HUGEPAGE);
}

void *pool_carve(size_t size_class)
{
    size_t bytes = class_bytes(size_class);
    if (bytes > unused_bytes)
        add_chunk();
    char *block = unused;
    unused += bytes;
    unused_bytes -= bytes;
    return block;
}
