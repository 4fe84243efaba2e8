#include "collectives/patterns/parts.h"

#include "collectives/patterns/blocks.h"
#include "collectives/patterns/ranks.h"

struct parts parts_of_blocks(struct schedule *schedule, const struct collective *collective,
                             const struct blocks *blocks, size_t unit)
{
    int size = collective->size;
    if (!blocks->counts.values)
        return parts_even(blocks_joined(blocks, size).count * unit, size);
    size_t *starts = schedule_table(schedule, ((size_t)size + 1) * sizeof *starts);
    starts[0] = 0;
    for (int rank = 0; rank < size; rank++)
        starts[rank + 1] = starts[rank] + (size_t)numbers_at(blocks->counts, rank) * unit;
    return (struct parts){.count = size, .total = starts[size], .starts = starts};
}

static size_t start_by_halving(const struct parts *parts, int part)
{
    size_t start = 0;
    size_t length = parts->total;
    for (int width = parts->count / 2; width > 0; width /= 2) {
        size_t shorter = length / 2;
        start += part & width ? shorter : 0;
        length = part & width ? length - shorter : shorter;
    }
    return start;
}

static size_t start_of(const struct parts *parts, int part)
{
    if (part == parts->count)
        return parts->total;
    if (parts->halved)
        return start_by_halving(parts, part);
    size_t cut = (size_t)part + (size_t)lesser_of(part, parts->pairs);
    if (parts->starts)
        return parts->starts[cut];
    size_t start = cut * parts->each + (cut < parts->longer ? cut : parts->longer);
    return start < parts->total ? start : parts->total;
}

struct arc parts_arc(const struct parts *parts, struct span vector, int first, int count)
{
    first = wrap_around(first, parts->count);
    int wrapped = first + count - parts->count;
    size_t start = start_of(parts, first);
    size_t end = wrapped > 0 ? parts->total + start_of(parts, wrapped) : start_of(parts, first + count);
    return (struct arc){vector, start, end - start};
}

struct span parts_at(const struct parts *parts, struct span vector, int part)
{
    return arc_head(parts_arc(parts, vector, part, 1));
}

void arc_pack(struct schedule *schedule, struct arc arc, struct span packed)
{
    size_t cut = span_bytes(arc_head(arc));
    schedule_copy(schedule, arc_head(arc), span_slice(packed, 0, cut));
    schedule_copy(schedule, arc_tail(arc), span_slice(packed, (ptrdiff_t)cut, packed.count - cut));
}

void arc_unpack(struct schedule *schedule, struct span packed, struct arc arc)
{
    size_t cut = span_bytes(arc_head(arc));
    schedule_copy(schedule, span_slice(packed, 0, cut), arc_head(arc));
    schedule_copy(schedule, span_slice(packed, (ptrdiff_t)cut, packed.count - cut), arc_tail(arc));
}
