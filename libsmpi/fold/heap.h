/* libsmpi/fold/heap.h: between the program's allocations and the rest of this folder. */
#ifndef LIBSMPI_FOLD_HEAP_H
#define LIBSMPI_FOLD_HEAP_H

#include "libsmpi/fold/arrays.h"

/* A survey leaves out smaller arrays. */
enum { SURVEYED_BYTES = 8 * KIB };

/* The last allocation that failed. `bytes` is 0 if none has. */
struct refusal {
    size_t bytes;
    int rank;
};
extern struct refusal heap_refusal;

/* Passes `block` through, after noting it if it is NULL. */
void *heap_checked(void *block, size_t bytes);
/* Any block, folded or not. */
void heap_free(void *block);
/* Calls array_inspect on what a survey has seen allocated, and not freed. */
void heap_inspect(void);
/* Likewise for the static arrays of rank 0. */
void statics_inspect(void);

#endif
