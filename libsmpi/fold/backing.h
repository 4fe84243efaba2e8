/* libsmpi/fold/backing.h: the real memory under folded arrays, and the memory areas that mapping it costs. */
#ifndef LIBSMPI_FOLD_BACKING_H
#define LIBSMPI_FOLD_BACKING_H

#include <stdbool.h>
#include <stddef.h>

/* How many more areas folding may use. Some are kept for the program and for libc. */
size_t backing_areas_left(void);
/* Negative to give them back. */
void backing_spend_areas(long count);

/* An empty file in memory, which costs nothing until it is touched. */
int backing_new_file(void);
/* smpi/shared-malloc-blocksize, in whole pages. */
size_t backing_block_bytes(void);
/* Covers whole pages with the common block, taken to be `tile_bytes` long, over and over; each time is one area.
 * Returns false if Linux refuses. */
bool backing_tile(char *address, size_t bytes, size_t tile_bytes);

/* Notes that folded arrays may now touch so many more bytes of real memory, or fewer. */
void backing_count(double bytes);
double backing_most_bytes(void);

#endif
