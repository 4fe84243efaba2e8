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
    size_t protected_guards;
};

/* The size for a job that asks for none: what `ulimit -s` gives a process, or less if all would pass `total_bytes`.
 * Page tables, and the time to fill them, grow with the address space that the stacks are spread over. */
size_t stacks_default_bytes(size_t count, size_t total_bytes);
/* Returns false after reporting an error. */
bool stacks_create(struct stacks *stacks, size_t count, size_t bytes);
void stacks_destroy(struct stacks *stacks);

struct stack {
    char *bottom, *top;
};

struct stack stacks_get(const struct stacks *stacks, size_t index);
/* Its size, as the option would give it. */
size_t stack_kibibytes(struct stack stack);
/* Whether a fault at `address` comes from running off the end of this stack. */
bool stack_overflowed(struct stack stack, const void *address);

#endif
