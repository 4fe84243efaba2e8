#include "kernel/context/stacks.h"

#include "kernel/base/memory.h"

#include <stdint.h>
#include <sys/mman.h>
#include <sys/resource.h>

#ifndef MADV_GUARD_INSTALL
#define MADV_GUARD_INSTALL 102 /* since Linux 6.13 */
#endif

enum {
    GUARD_BYTES = 64 * KIB,
    USUAL_BYTES = 8 * MIB,
    MOST_DEFAULT_BYTES = KIB * MIB,
    LEAST_DEFAULT_BYTES = 64 * KIB,
    /* Tops that all lay at one offset in their pages would compete for the same few sets of the cache. */
    STAGGER_STEP = 64,
    STAGGER_POSITIONS = 23,
    /* So many stacks outgrow the caches anyway, and it matters more that each stays within one page. */
    LEAST_UNSTAGGERED_COUNT = 1 << 16,
};

static size_t protected_guards; /* of all stacks */

size_t stacks_default_bytes(size_t count, size_t total_bytes)
{
    struct rlimit limit = {0};
    getrlimit(RLIMIT_STACK, &limit);
    size_t bytes = USUAL_BYTES;
    while (bytes < MOST_DEFAULT_BYTES && bytes < limit.rlim_cur)
        bytes *= 2;
    while (bytes > LEAST_DEFAULT_BYTES && bytes * count > total_bytes)
        bytes /= 2;
    return bytes;
}

static char *guard_of(const struct stacks *stacks, size_t index)
{
    return stacks->base + index * stacks->stride;
}

/* Before Linux 6.13 a guard costs two memory areas, and the program needs some for itself. */
static void guard_by_protection(struct stacks *stacks, size_t index)
{
    static bool has_warned;
    size_t affordable = memory_area_limit() / 3;
    for (; index < stacks->count && protected_guards < affordable; index++) {
        if (mprotect(guard_of(stacks, index), GUARD_BYTES, PROT_NONE) != 0)
            break;
        stacks->protected_guards++;
        protected_guards++;
    }
    if (index < stacks->count && !has_warned)
        diag_warning(NO_PLACE,
                     "only the first %zu stacks have a guard, so an overflow of the others may go unnoticed; "
                     "raise vm.max_map_count with sysctl, or use Linux 6.13 or later",
                     protected_guards);
    has_warned |= index < stacks->count;
}

static void guard(struct stacks *stacks)
{
    size_t index = 0;
    while (index < stacks->count && madvise(guard_of(stacks, index), GUARD_BYTES, MADV_GUARD_INSTALL) == 0)
        index++;
    if (index < stacks->count)
        guard_by_protection(stacks, index);
}

bool stacks_create(struct stacks *stacks, size_t count, size_t bytes)
{
    size_t stride = GUARD_BYTES + round_up(bytes, PAGE_BYTES) + PAGE_BYTES;
    char *base =
        stride < PTRDIFF_MAX / count ? memory_reserve(count * stride, PAGE_BYTES, PROT_READ | PROT_WRITE) : NULL;
    if (!base)
        return diag_error(NO_PLACE,
                          "cannot reserve %zu stacks of %zu KiB; lower --cfg=contexts/stack-size:KIB, or lift the "
                          "limit on address space (ulimit -v)",
                          count, bytes / KIB);
    *stacks = (struct stacks){base, count, bytes, stride, 0};
    madvise(base, count * stride, MADV_NOHUGEPAGE);
    guard(stacks);
    return true;
}

void stacks_destroy(struct stacks *stacks)
{
    protected_guards -= stacks->protected_guards;
    munmap(stacks->base, stacks->count * stacks->stride);
}

struct stack stacks_get(const struct stacks *stacks, size_t index)
{
    size_t stagger = stacks->count < LEAST_UNSTAGGERED_COUNT ? index % STAGGER_POSITIONS * STAGGER_STEP : 0;
    return (struct stack){guard_of(stacks, index) + GUARD_BYTES, guard_of(stacks, index + 1) - stagger};
}

size_t stack_kibibytes(struct stack stack)
{
    return (size_t)(stack.top - stack.bottom - 1) / PAGE_BYTES * PAGE_BYTES / KIB;
}

bool stack_overflowed(struct stack stack, const void *address)
{
    return (uintptr_t)stack.bottom - 1 - (uintptr_t)address < GUARD_BYTES;
}
