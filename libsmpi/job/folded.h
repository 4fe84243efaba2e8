/* libsmpi/job/folded.h: which addresses hold folded bytes. Those mean nothing, so messages do not copy them.
 * libsmpi/fold makes them. */
#ifndef LIBSMPI_JOB_FOLDED_H
#define LIBSMPI_JOB_FOLDED_H

#include "kernel/base/memory.h"
#include "kernel/context/processor.h"

/* Every address of the zone is folded. Its first part is never mapped: it is room for what is never copied. */
#define FOLDED_ZONE_START PROCESSOR_FREE_ZONE_END
#define FOLDED_ZONE_BYTES (PROCESSOR_SPARE_ZONE_END - FOLDED_ZONE_START)
#define FOLDED_NOWHERE_BYTES (FOLDED_ZONE_BYTES / 8)
#define FOLDED_NOWHERE ((char *)(FOLDED_ZONE_START + FOLDED_NOWHERE_BYTES / 2))

/* So much at each end of a static array stays the rank's own, and up to a page more: a COMMON block or a struct
 * often has its scalars there. */
enum { FOLDED_MARGIN_BYTES = 512 };

/* The end is left out. */
struct stretch {
    size_t start, end;
};

/* They increase, and do not overlap. */
struct stretches {
    ARRAY_OF(struct stretch) list;
};

/* A block of which only some parts are folded. */
struct partial_block {
    char *address;
    size_t bytes;
    struct stretches parts; /* from its address */
};

extern bool folding_has_begun;
/* From the start of each image of the first program. */
extern struct stretches folded_statics;

void folded_add_block(struct partial_block block);
/* The block that holds an address, or NULL. It lasts until the next is added or removed. */
struct partial_block *folded_find_block(const void *address);
void folded_remove_block(struct partial_block *block);

static inline bool folded_zone_holds(const void *address)
{
    return (uintptr_t)address - FOLDED_ZONE_START < FOLDED_ZONE_BYTES;
}

bool folded_wholly(const void *address, size_t bytes);
/* Likewise, but for the ends of a static array. */
bool folded_nearly(const void *address, size_t bytes);
/* Like memmove, but it writes no folded byte; nor, if it `heeds_source`, one that it would take from a folded one. */
void folded_move(char *to, const char *from, size_t bytes, bool heeds_source);

#endif
