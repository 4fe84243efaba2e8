/* collectives/numbers.h: an array of the program's, whose integers have 32 bits or, in MPI's large-count calls, 64. */
#ifndef COLLECTIVES_NUMBERS_H
#define COLLECTIVES_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zeros is no array. */
struct numbers {
    const void *values;
    bool wide;
};

#define NUMBERS(array) ((struct numbers){(array), sizeof *(array) == sizeof(int64_t)})

static inline int64_t numbers_at(struct numbers numbers, ptrdiff_t position)
{
    return numbers.wide ? ((const int64_t *)numbers.values)[position] : ((const int *)numbers.values)[position];
}

#endif
