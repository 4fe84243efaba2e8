/* kernel/platform/radicals.h: the numbers of a cluster's hosts, written "0-3,8,10-11" and kept as ranges.
 * A number's position is its rank, from 0, in the order written. */
#ifndef KERNEL_PLATFORM_RADICALS_H
#define KERNEL_PLATFORM_RADICALS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct radical_range {
    uint32_t first, last;
    uint64_t position; /* of `first` */
};

/* All zeros is the empty list. */
struct radicals {
    struct radical_range *written, *sorted;
    size_t range_count;
    uint64_t count;
};

/* Returns NULL, or else what is wrong as the end of a sentence, for the caller to free, with `*radicals` empty. */
char *radicals_parse(const char *text, struct radicals *radicals);
struct radicals radicals_from_to(uint32_t first, uint32_t last);
void radicals_free(struct radicals *radicals);
/* Drops the positions from `count` on. Needs count > 0. */
void radicals_truncate(struct radicals *radicals, uint64_t count);

/* Needs position < count. */
uint32_t radicals_at(const struct radicals *radicals, uint32_t position);
bool radicals_find(const struct radicals *radicals, uint32_t number, uint32_t *position);

#endif
