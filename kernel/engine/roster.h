/* kernel/engine/roster.h: the numbers of the actors of a round. */
#ifndef KERNEL_ENGINE_ROSTER_H
#define KERNEL_ENGINE_ROSTER_H

#include <stdint.h>

struct roster {
    uint32_t *numbers;
    uint32_t count;
};

enum { ROSTER_SIZE_CLASSES = 32 };

/* One for each doubling. Needs size > 0. */
static inline int roster_size_class(uint32_t size)
{
    return ROSTER_SIZE_CLASSES - 1 - __builtin_clz(size);
}

/* Sorts in linear time, with no allocation. `spare` is empty and has as much room; the two may swap their arrays. */
void roster_sort(struct roster *roster, struct roster *spare);

#endif
