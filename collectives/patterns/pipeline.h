/* collectives/patterns/pipeline.h: a vector that flows through a tree in segments.
 * A rank posts each receive one ahead of the one that it waits for. */
#ifndef COLLECTIVES_PATTERNS_PIPELINE_H
#define COLLECTIVES_PATTERNS_PIPELINE_H

#include "collectives/patterns/shapes.h"

struct segmented {
    struct span vector;
    size_t each;  /* elements; the last may have fewer */
    size_t count; /* an empty vector is one segment */
};

/* Whole elements, within `bytes` if one fits. With 0 bytes, there is one segment. */
struct segmented pipeline_cut(struct span vector, size_t bytes);

static inline struct span pipeline_segment(const struct segmented *segments, size_t index)
{
    size_t first = index * segments->each;
    size_t left = segments->vector.count - first;
    return span_slice(segments->vector, (ptrdiff_t)first, left < segments->each ? left : segments->each);
}

enum serving { CHILDREN_AT_ONCE, CHILDREN_IN_TURN };

void pipeline_down(struct schedule *schedule, const struct family *family, const struct segmented *segments,
                   enum serving serving);
/* Each child's operand goes before those combined so far. Only the top has a `result`, which may be its operand. */
void pipeline_up(struct schedule *schedule, const struct family *family, const struct segmented *operand,
                 struct span result);

#endif
