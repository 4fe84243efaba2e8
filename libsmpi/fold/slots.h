/* libsmpi/fold/slots.h: the addresses of folded heap blocks.
 *
 * All ranks get the same address for the same array, so that they share its page tables as well as its memory. The
 * blocks that one rank holds at a time never overlap. A slot serves only one family and one power of two of sizes, so
 * what other ranks leave in it is of the type that this one expects. */
#ifndef LIBSMPI_FOLD_SLOTS_H
#define LIBSMPI_FOLD_SLOTS_H

#include "libsmpi/fold/arrays.h"

struct slot_request {
    struct array *array;
    size_t bytes, alignment;
    enum fold_backing backing;
    bool is_single;   /* every block of the family is the same one, even within a rank */
    bool wants_zeros; /* it gets them unless that would wipe what another rank holds */
};

/* NULL if there is no room. */
void *slots_take(const struct rank *rank, struct slot_request request);
/* It ignores an address that the rank does not hold. */
void slots_give_back(const struct rank *rank, void *address);
/* The size that was asked for, or 0 likewise. */
size_t slots_bytes_of(const struct rank *rank, const void *address);
/* Returns false if the block must move to take that size. */
bool slots_resize(const struct rank *rank, void *address, size_t bytes);

#endif
