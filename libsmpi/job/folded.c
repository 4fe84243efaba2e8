#include "libsmpi/job/folded.h"

#include "libsmpi/loader/program.h"

#include <stdlib.h>
#include <string.h>

bool folding_has_begun;
struct stretches folded_statics;
static ARRAY_OF(struct partial_block) blocks; /* by decreasing address, the order in which Linux gives them out */

/* The position of the first block that starts at the address or below. */
static size_t position_of(const void *address)
{
    size_t low = 0;
    for (size_t high = blocks.count; low < high;) {
        size_t middle = (low + high) / 2;
        if ((uintptr_t)blocks.items[middle].address > (uintptr_t)address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void folded_add_block(struct partial_block block)
{
    size_t position = position_of(block.address);
    ARRAY_PUSH(blocks, block);
    memmove(blocks.items + position + 1, blocks.items + position, (blocks.count - 1 - position) * sizeof block);
    blocks.items[position] = block;
    folding_has_begun = true;
}

struct partial_block *folded_find_block(const void *address)
{
    size_t position = position_of(address);
    struct partial_block *block = position < blocks.count ? &blocks.items[position] : NULL;
    return block && (uintptr_t)address - (uintptr_t)block->address < block->bytes ? block : NULL;
}

void folded_remove_block(struct partial_block *block)
{
    free(block->parts.list.items);
    blocks.count--;
    memmove(block, block + 1, (size_t)(blocks.items + blocks.count - block) * sizeof *block);
}

/* Bytes in a row that are all folded, or of which none is. */
struct run {
    size_t bytes;
    bool is_folded;
};

static struct run run_among(const struct stretches *stretches, size_t offset, size_t limit)
{
    size_t low = 0;
    for (size_t high = stretches->list.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (stretches->list.items[middle].end <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == stretches->list.count)
        return (struct run){limit, false};
    struct stretch next = stretches->list.items[low];
    size_t bytes = (next.start <= offset ? next.end : next.start) - offset;
    return (struct run){bytes < limit ? bytes : limit, next.start <= offset};
}

static bool is_in_image(const void *address)
{
    return (uintptr_t)address - (uintptr_t)first_program->images <
           first_program->range.count * first_program->image_bytes;
}

static struct run run_at(const char *address, size_t limit)
{
    if (folded_zone_holds(address)) {
        size_t rest = FOLDED_ZONE_START + FOLDED_ZONE_BYTES - (uintptr_t)address;
        return (struct run){rest < limit ? rest : limit, true};
    }
    if (is_in_image(address))
        return run_among(&folded_statics, (size_t)(address - first_program->images) % first_program->image_bytes,
                         limit);
    const struct partial_block *block = folded_find_block(address);
    return block ? run_among(&block->parts, (size_t)(address - block->address), limit) : (struct run){limit, false};
}

bool folded_wholly(const void *address, size_t bytes)
{
    struct run run = run_at(address, bytes);
    return run.is_folded && run.bytes == bytes;
}

bool folded_nearly(const void *address, size_t bytes)
{
    enum { END_BYTES = PAGE_BYTES + FOLDED_MARGIN_BYTES };
    if (!is_in_image(address))
        return folded_wholly(address, bytes);
    struct run run = run_at(address, bytes);
    size_t head = run.is_folded ? 0 : run.bytes;
    return head < bytes && head <= END_BYTES &&
           bytes - head - run_at((const char *)address + head, bytes - head).bytes <= END_BYTES;
}

void folded_move(char *to, const char *from, size_t bytes, bool heeds_source)
{
    for (size_t done = 0; done < bytes;) {
        struct run run = run_at(to + done, bytes - done);
        if (!run.is_folded && heeds_source)
            run = run_at(from + done, run.bytes);
        if (!run.is_folded)
            memmove(to + done, from + done, run.bytes);
        done += run.bytes;
    }
}
