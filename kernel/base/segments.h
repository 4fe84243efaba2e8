/* kernel/base/segments.h: piece-wise linear functions of a message's size, written "size:a[:b];size:a[:b]...". */
#ifndef KERNEL_BASE_SEGMENTS_H
#define KERNEL_BASE_SEGMENTS_H

#include <stddef.h>

struct segment {
    double above; /* applies to sizes strictly above this */
    double constant, per_byte;
};

/* Sorted by size. All zeros is the table with no segment. */
struct segments {
    struct segment *items;
    size_t count;
};

enum segments_form {
    SEGMENTS_OF_FACTORS, /* "size:factor", or one factor for every size; factors are above 0 */
    SEGMENTS_OF_COSTS,   /* "size:seconds:seconds per byte", none negative */
};

/* Replaces `*table`. Returns NULL, or else what is wrong as the end of a sentence, with the table unchanged. */
const char *segments_parse(const char *text, enum segments_form form, struct segments *table);
void segments_free(struct segments *table);

/* The factor of the last segment that applies to `size`, or 1 if none does. */
double segments_factor(const struct segments *table, double size);
/* The cost by the last segment that applies to `size`, or else by the first; 0 for an empty table. */
double segments_cost(const struct segments *table, double size);

#endif
