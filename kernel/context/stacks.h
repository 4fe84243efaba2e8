/* kernel/context/stacks.h: the stacks of all actors, in one reservation that costs nothing until touched.
 *
 *     | guard | stack 0 <- top | guard | stack 1 <- top | ...
 */
#ifndef KERNEL_CONTEXT_STACKS_H
#define KERNEL_CONTEXT_STACKS_H

#include <stdbool.h>
#include <stddef.h>

struct stacks {
    char *base;
    size_t count;
    size_t bytes;  /* that one stack is sure to have */
    size_t stride; /* from one guard to the next */
};

/* The size for a job that asks for none: what `ulimit -s` gives a process, or less for a job of very many actors. */
size_t stacks_default_bytes(size_t count);
/* Returns false after reporting an error. */
bool stacks_create(struct stacks *stacks, size_t count, size_t bytes);
void stacks_destroy(struct stacks *stacks);

struct stack {
    char *bottom, *top;
};

struct stack stacks_get(const struct stacks *stacks, size_t index);
/* Whether a fault at `address` comes from running off the end of this stack. */
bool stack_overflowed(struct stack stack, const void *address);

#endif
