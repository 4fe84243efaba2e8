/* kernel/context/thread_pointer.h: more thread pointers for the one real thread, so that flows of control can have
 * thread-local variables at addresses of their own.
 *
 * Each points into a copy of the real thread's control block and static thread-local data. libc then finds its own
 * state under any of them: what it keeps by value (errno) is separate, and what it keeps by address (malloc's cache)
 * is common, which is safe because only one runs at a time. */
#ifndef KERNEL_CONTEXT_THREAD_POINTER_H
#define KERNEL_CONTEXT_THREAD_POINTER_H

#include <stddef.h>

/* The room that a copy needs, a multiple of the page size. */
size_t thread_pointer_room(void);
/* Makes a copy of `original` in the zeroed room that ends at `end`, and returns its thread pointer. The
 * `skipped_bytes` just below that are left as they are. */
char *thread_pointer_copy(const char *original, char *end, size_t skipped_bytes);
/* `previous` is the last of them to have been in use. */
void thread_pointer_set(char *pointer, const char *previous);

#endif
