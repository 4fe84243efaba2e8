#include "libsmpi/fold/partial.h"

#include "libsmpi/fold/backing.h"

#include <stdlib.h>
#include <sys/mman.h>

/* Room is kept for every rank to have so many such blocks. */
enum { EXPECTED_BLOCKS = 8 };

struct account {
    struct array *array;
    size_t areas, folded_bytes;
};

static struct map accounts; /* by address */

static struct stretch whole_pages(struct stretch part)
{
    size_t start = round_up(part.start, PAGE_BYTES);
    size_t end = part.end - part.end % PAGE_BYTES;
    return (struct stretch){start, end > start ? end : start};
}

static void warn_of_areas(void)
{
    static bool has_warned;
    if (!has_warned)
        diag_warning(NO_PLACE, "Linux allows too few memory areas for all the shared parts of "
                               "SMPI_PARTIAL_SHARED_MALLOC, so some take real memory; raise vm.max_map_count");
    has_warned = true;
}

/* Where areas are short, the block is longer and so is repeated less often. */
static void fold_part(char *block, struct stretch part, size_t tile_limit, struct account *account)
{
    struct stretch pages = whole_pages(part);
    size_t bytes = pages.end - pages.start;
    if (bytes == 0)
        return;
    size_t tile_bytes = backing_block_bytes();
    while (bytes > tile_limit * tile_bytes)
        tile_bytes *= 2;
    size_t areas = (bytes + tile_bytes - 1) / tile_bytes + 1;
    if (areas > backing_areas_left() || !backing_tile(block + pages.start, bytes, tile_bytes)) {
        warn_of_areas();
        return;
    }
    backing_spend_areas((long)areas);
    account->areas += areas;
    account->folded_bytes += bytes;
}

void *partial_allocate(struct array *array, size_t bytes, struct stretches parts)
{
    char *block = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (block == MAP_FAILED) {
        free(parts.list.items);
        return NULL;
    }
    struct account *account = xcalloc(1, sizeof *account);
    size_t tile_limit = 1 + backing_areas_left() / EXPECTED_BLOCKS / job.rank_count / parts.list.count;
    for (size_t i = 0; i < parts.list.count; i++)
        fold_part(block, parts.list.items[i], tile_limit, account);
    account->array = array;
    array_count(array, account->folded_bytes, 1, true);
    map_add(&accounts, (uintptr_t)block, account);
    folded_add_block((struct partial_block){block, bytes, parts});
    return block;
}

void partial_free(struct partial_block *block)
{
    struct account *account = map_get(&accounts, (uintptr_t)block->address);
    map_remove(&accounts, (uintptr_t)block->address);
    array_count(account->array, account->folded_bytes, -1, true);
    backing_spend_areas(-(long)account->areas);
    free(account);
    munmap(block->address, block->bytes);
    folded_remove_block(block);
}
