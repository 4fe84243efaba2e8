/* libsmpi/fold/partial.h: blocks of which only some parts are folded. Each has an address of its own. */
#ifndef LIBSMPI_FOLD_PARTIAL_H
#define LIBSMPI_FOLD_PARTIAL_H

#include "libsmpi/fold/arrays.h"
#include "libsmpi/job/folded.h"

/* It takes over `parts`, none of which is empty. NULL if there is no room. */
void *partial_allocate(struct array *array, size_t bytes, struct stretches parts);
void partial_free(struct partial_block *block);

#endif
