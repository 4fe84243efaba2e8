/* kernel/base/memory.h: heap allocation that cannot fail. Running out of memory ends the run with a message.
 * The path of a message uses pool.h instead. */
#ifndef KERNEL_BASE_MEMORY_H
#define KERNEL_BASE_MEMORY_H

#include "kernel/base/diag.h"

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member) ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

enum { KIB = 1024, MIB = 1024 * KIB, PAGE_BYTES = 4 * KIB, HUGE_PAGE_BYTES = 2 * MIB };

/* A growing array. All zeros is the empty one; free `items` when done. */
#define ARRAY_OF(type)                                                                                                 \
    struct {                                                                                                           \
        type *items;                                                                                                   \
        size_t count, capacity;                                                                                        \
    }
#define ARRAY_PUSH(array, value)                                                                                       \
    do {                                                                                                               \
        if ((array).count == (array).capacity)                                                                         \
            (array).items = memory_grow((array).items, &(array).capacity, sizeof *(array).items);                      \
        (array).items[(array).count] = (value);                                                                        \
        (array).count++;                                                                                               \
    } while (0)

#define ALLOCATES __attribute__((returns_nonnull, warn_unused_result))

void *xmalloc(size_t bytes) ALLOCATES;
void *xcalloc(size_t count, size_t size) ALLOCATES;
/* For items that each fill whole lines of the cache. */
void *xcalloc_aligned(size_t count, size_t size) ALLOCATES;
char *xstrdup(const char *text) ALLOCATES;
char *xformat(const char *format, ...) PRINTF_LIKE(1) ALLOCATES;
/* Doubles `*capacity`, and returns the array moved to fit. */
void *memory_grow(void *items, size_t *capacity, size_t item_size) ALLOCATES;

/* Zeroed pages that cost nothing until touched, at a multiple of `alignment`. NULL, with errno, if refused. */
void *memory_reserve(size_t bytes, size_t alignment, int protection);
/* How many memory areas Linux lets one process have. */
size_t memory_area_limit(void);

_Noreturn void memory_exhausted(size_t bytes);
/* What that tells the user to do. */
void memory_set_remedy(const char *text);

static inline size_t round_up(size_t value, size_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

#endif
