/* collectives/patterns/ranks.h: arithmetic on ranks and their number. */
#ifndef COLLECTIVES_PATTERNS_RANKS_H
#define COLLECTIVES_PATTERNS_RANKS_H

#include <stdbool.h>

/* `position` lies less than one turn outside [0, size). */
static inline int wrap_around(int position, int size)
{
    if (position < 0)
        return position + size;
    return position < size ? position : position - size;
}

static inline int lesser_of(int a, int b)
{
    return a < b ? a : b;
}

static inline bool is_power_of_two(int size)
{
    return (size & (size - 1)) == 0;
}

static inline int power_of_two_within(int size)
{
    return 1 << (31 - __builtin_clz((unsigned)size));
}

/* `position` with its log2(size) bits in reverse order; `size` is a power of two. */
static inline int mirror_bits(int position, int size)
{
    int mirrored = 0;
    for (int bit = 1; bit < size; bit *= 2)
        mirrored = 2 * mirrored + ((position & bit) != 0);
    return mirrored;
}

#endif
