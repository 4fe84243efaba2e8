#include "collectives/patterns/blocks.h"

static size_t elements_before(const struct blocks *blocks, int rank)
{
    if (!blocks->counts.values)
        return blocks->first.count * (size_t)rank;
    size_t elements = 0;
    for (int i = 0; i < rank; i++)
        elements += (size_t)numbers_at(blocks->counts, i);
    return elements;
}

struct span block_at(const struct blocks *blocks, int rank)
{
    size_t count = blocks->counts.values ? (size_t)numbers_at(blocks->counts, rank) : blocks->first.count;
    if (blocks->layouts) {
        uintptr_t address = (uintptr_t)blocks->first.address + (uintptr_t)numbers_at(blocks->displacements, rank);
        return (struct span){(char *)address, count, blocks->layouts[rank]};
    }
    if (blocks->displacements.values)
        return span_slice(blocks->first, numbers_at(blocks->displacements, rank), count);
    return span_slice(blocks->first, (ptrdiff_t)elements_before(blocks, rank), count);
}

struct span blocks_joined(const struct blocks *blocks, int size)
{
    return span_slice(blocks->first, 0, elements_before(blocks, size));
}

bool blocks_are_equal(const struct blocks *blocks, int size)
{
    for (int rank = 1; blocks->counts.values && rank < size; rank++)
        if (numbers_at(blocks->counts, rank) != numbers_at(blocks->counts, 0))
            return false;
    return true;
}

bool blocks_are_consecutive(const struct blocks *blocks, int size)
{
    ptrdiff_t next = 0;
    for (int rank = 0; blocks->displacements.values && rank < size; rank++) {
        if (numbers_at(blocks->counts, rank) > 0 && numbers_at(blocks->displacements, rank) != next)
            return false;
        next += numbers_at(blocks->counts, rank);
    }
    return true;
}

struct span bytes_for(struct schedule *schedule, const struct collective *collective, struct span data)
{
    if (layout_is_packed(data.layout))
        return (struct span){data.address, span_bytes(data), collective->bytes};
    return byte_scratch(schedule, collective, span_bytes(data));
}
