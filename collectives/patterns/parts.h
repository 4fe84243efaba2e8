/* collectives/patterns/parts.h: a vector cut into consecutive parts, and runs of them that may wrap around its end. */
#ifndef COLLECTIVES_PATTERNS_PARTS_H
#define COLLECTIVES_PATTERNS_PARTS_H

#include "collectives/collective.h"

/* Where the cuts are, in elements. The same cuts may serve several vectors. */
struct parts {
    int count;
    size_t total;
    size_t each, longer;  /* the first `longer` parts have one element more, and the last ends at `total` */
    const size_t *starts; /* replaces those two where the parts follow no rule */
    bool halved;          /* or they come from halving the vector again and again, the shorter half first */
    int pairs;            /* this many parts, from the first, are two of those just described */
};

/* `count` elements from element `first`; after the vector's last element comes its first. */
struct arc {
    struct span vector;
    size_t first, count;
};

/* Parts that differ by one element at most. */
static inline struct parts parts_even(size_t total, int count)
{
    return (struct parts){
        .count = count, .total = total, .each = total / (size_t)count, .longer = total % (size_t)count};
}

/* `count` is a power of two. */
static inline struct parts parts_halved(size_t total, int count)
{
    return (struct parts){.count = count, .total = total, .halved = true};
}

/* A part for each rank's block, with `unit` elements for each of the block's. */
struct parts parts_of_blocks(struct schedule *schedule, const struct collective *collective,
                             const struct blocks *blocks, size_t unit);

/* `count` parts from part `first`, which is less than one turn beyond the last. */
struct arc parts_arc(const struct parts *parts, struct span vector, int first, int count);
struct span parts_at(const struct parts *parts, struct span vector, int part);

static inline struct arc arc_of_all(struct span vector)
{
    return (struct arc){vector, 0, vector.count};
}

/* The same elements of another vector. */
static inline struct arc arc_in(struct arc arc, struct span vector)
{
    return (struct arc){vector, arc.first, arc.count};
}

static inline bool arc_wraps(struct arc arc)
{
    return arc.first + arc.count > arc.vector.count;
}

/* The elements before the arc wraps. */
static inline struct span arc_head(struct arc arc)
{
    return span_slice(arc.vector, (ptrdiff_t)arc.first, arc_wraps(arc) ? arc.vector.count - arc.first : arc.count);
}

static inline struct span arc_tail(struct arc arc)
{
    return span_slice(arc.vector, 0, arc.count - arc_head(arc).count);
}

/* Copies an arc to, or from, as many consecutive bytes. */
void arc_pack(struct schedule *schedule, struct arc arc, struct span packed);
void arc_unpack(struct schedule *schedule, struct span packed, struct arc arc);

#endif
