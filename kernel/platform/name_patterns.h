/* kernel/platform/name_patterns.h: an index of the names prefix + number + suffix, by which each finds its owner.
 * A search costs the same however many ranges of numbers, and however many prefixes and suffixes, there are. */
#ifndef KERNEL_PLATFORM_NAME_PATTERNS_H
#define KERNEL_PLATFORM_NAME_PATTERNS_H

#include "kernel/base/map.h"
#include "kernel/platform/radicals.h"

/* All zeros is the empty index. Strings stay the caller's, and must outlive it. */
struct name_patterns {
    struct map by_prefix;
};

/* For the caller to free. */
char *name_with_number(const char *prefix, uint32_t number, const char *suffix);

/* If that prefix and suffix have one of the numbers already, it adds nothing, and returns false with the number. */
bool name_patterns_add(struct name_patterns *patterns, const char *prefix, const char *suffix,
                       const struct radicals *numbers, const void *owner, uint32_t *taken);
/* An owner of the name, other than `except`, with its number there. NULL if there is none. */
const void *name_patterns_find(const struct name_patterns *patterns, const char *name, const void *except,
                               uint32_t *number);
/* A name that is made in two ways, as by "n" + 12 and "n1" + 2, for the caller to free. NULL if there is none. */
char *name_patterns_find_clash(const struct name_patterns *patterns);
void name_patterns_clear(struct name_patterns *patterns);

#endif
