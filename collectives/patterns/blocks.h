/* collectives/patterns/blocks.h: the user's buffers, block by block, and scratch memory for packed copies of them.
 *
 * Data that is only moved waits in scratch as bytes, never in the user's layout: more elements of a layout than
 * the user passed may overlap. */
#ifndef COLLECTIVES_PATTERNS_BLOCKS_H
#define COLLECTIVES_PATTERNS_BLOCKS_H

#include "collectives/collective.h"

/* O(1), except for counts with no displacements. */
struct span block_at(const struct blocks *blocks, int rank);
/* As many elements as the blocks of all ranks hold, from the buffer's address. The blocks have one layout. */
struct span blocks_joined(const struct blocks *blocks, int size);
bool blocks_are_equal(const struct blocks *blocks, int size);
/* Whether they lie in rank order with no gaps, and so are what blocks_joined gives. */
bool blocks_are_consecutive(const struct blocks *blocks, int size);

static inline struct span no_data(const struct collective *collective)
{
    return (struct span){NULL, 0, collective->bytes};
}

static inline struct span byte_scratch(struct schedule *schedule, const struct collective *collective, size_t bytes)
{
    return schedule_scratch(schedule, bytes, collective->bytes);
}

/* Whether elements lie in memory as they do in a message. A derived type with no gaps may still reorder its data. */
static inline bool layout_is_packed(const struct layout *layout)
{
    return layout->predefined && layout->extent == (ptrdiff_t)layout->size && layout->true_lower == 0;
}

/* The memory of `data` itself, as bytes, if its layout is packed; otherwise as much scratch. */
struct span bytes_for(struct schedule *schedule, const struct collective *collective, struct span data);

#endif
