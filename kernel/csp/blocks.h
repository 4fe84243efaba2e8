/* kernel/csp/blocks.h: memory for messages and activities, which processes take and give back on any worker. */
#ifndef KERNEL_CSP_BLOCKS_H
#define KERNEL_CSP_BLOCKS_H

#include "kernel/csp/world.h"

enum { BLOCK_BYTES = 320 };
#define FITS_A_BLOCK(type) _Static_assert(sizeof(type) <= BLOCK_BYTES, #type " must fit in a block")

FITS_A_BLOCK(struct room);

void blocks_init(uint32_t workers);
/* `caller` is NULL on the engine's side. */
void *block_take(const struct process *caller) ALLOCATES;
void block_give(const struct process *caller, void *block);

#endif
