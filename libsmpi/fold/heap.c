/* The program's malloc and its relatives, which `new` and ALLOCATE call too. */
#include "libsmpi/fold/heap.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/fold/partial.h"
#include "libsmpi/fold/slots.h"
#include "libsmpi/job/call.h"
#include "libsmpi/loader/redirect.h"
#include "libsmpi/object/error.h"
#include "libsmpi/object/info.h"

#include <errno.h>
#include <malloc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Naming the frame makes it one that the sanitizer can follow to the caller. */
#define CALLER ((void)__builtin_frame_address(0), __builtin_return_address(0))

struct refusal heap_refusal;
static double least_folded;
static enum fold_backing backing;
static bool is_single;
static size_t least_traced = SIZE_MAX; /* a smaller request goes straight to libc */

struct surveyed {
    struct array *array;
    size_t bytes;
};
static struct map surveyed; /* by address */

void fold_prepare(const struct fold_request *request)
{
    const struct fold_config *config = &job.config.folding;
    fold_request = request;
    least_folded = request->least_bytes;
    backing = (enum fold_backing)config->of_flag;
    if (least_folded == 0 && config->automatic_bytes > 0 && config->of_macros != FOLD_NOT) {
        least_folded = config->automatic_bytes;
        backing = (enum fold_backing)config->of_macros;
        is_single = backing == FOLD_ON_SITE;
    }
    double least = fmin(least_folded > 0 ? least_folded : INFINITY, request->surveys ? SURVEYED_BYTES : INFINITY);
    least = fmin(least, request->also.list.count > 0 ? PAGE_BYTES : INFINITY);
    if (least < (double)PTRDIFF_MAX)
        least_traced = (size_t)least;
    fold_adopt_libraries();
}

void fold_adopt_libraries(void)
{
    if (fold_is_in_use())
        redirect_shared_libraries(heap_replacements);
}

bool fold_is_in_use(void)
{
    return least_traced != SIZE_MAX || program_imports("smpi_shared_*");
}

void *heap_checked(void *block, size_t bytes)
{
    if (!block && bytes > 0) {
        heap_refusal = (struct refusal){bytes, job.running ? rank_number(job.running) : 0};
        errno = ENOMEM;
    }
    return block;
}

/* NULL if nobody asks about blocks of this size. The time that it takes is not the program's. */
static struct array *trace(size_t bytes, const void *caller)
{
    if (bytes < least_traced || !rank_current())
        return NULL;
    uint64_t pause = processor_ticks();
    int own_errno = errno;
    struct rank *self = call_enter(&(struct call){.name = "an allocation"});
    struct array *array = arrays_of_caller(caller);
    call_leave(self);
    errno = own_errno;
    call_end_pause(pause, 0);
    return array;
}

static bool folds(const struct array *array, size_t bytes)
{
    return array && array_is_chosen(array, bytes, least_folded);
}

static void *survey(struct array *array, void *block, size_t bytes)
{
    if (array && block && fold_request->surveys && !map_get(&surveyed, (uintptr_t)block)) {
        struct surveyed *record = xmalloc(sizeof *record);
        *record = (struct surveyed){array, bytes};
        map_add(&surveyed, (uintptr_t)block, record);
        array_count(array, bytes, 1, false);
    }
    return heap_checked(block, bytes);
}

static void forget(void *block)
{
    struct surveyed *record = surveyed.count > 0 && rank_current() ? map_get(&surveyed, (uintptr_t)block) : NULL;
    if (!record)
        return;
    uint64_t pause = processor_ticks();
    if (record->array->holds == HOLDS_UNKNOWN)
        array_inspect(record->array, block, record->bytes);
    array_count(record->array, record->bytes, -1, false);
    map_remove(&surveyed, (uintptr_t)block);
    free(record);
    call_end_pause(pause, 0);
}

void heap_inspect(void)
{
    for (const struct map_slot *slot = surveyed.slots; slot && slot < surveyed.slots + surveyed.capacity; slot++) {
        const struct surveyed *record = slot->value;
        if (record)
            array_inspect(record->array, (const char *)slot->key, record->bytes);
    }
}

/* An alignment of 0 is malloc's. */
static void *allocate(struct array *array, size_t bytes, size_t alignment, bool zeroed)
{
    if (folds(array, bytes))
        return heap_checked(
            slots_take(rank_current(), (struct slot_request){array, bytes, alignment, backing, is_single, zeroed}),
            bytes);
    if (alignment > 0)
        return survey(array, memalign(alignment, bytes), bytes);
    return survey(array, zeroed ? calloc(1, bytes) : malloc(bytes), bytes);
}

static __attribute__((noinline)) void *allocate_for(const void *caller, size_t bytes, size_t alignment, bool zeroed)
{
    return allocate(trace(bytes, caller), bytes, alignment, zeroed);
}

static struct partial_block *partial_at(const void *block)
{
    return folding_has_begun && rank_current() ? folded_find_block(block) : NULL;
}

static __attribute__((noinline)) void free_unusually(void *block)
{
    if (folded_zone_holds(block)) {
        slots_give_back(rank_current(), block);
    } else if (partial_at(block)) {
        partial_free(partial_at(block));
    } else {
        forget(block);
        free(block);
    }
}

static inline bool is_all_usual(void)
{
    return !folding_has_begun && surveyed.count == 0;
}

void heap_free(void *block)
{
    if (is_all_usual())
        free(block);
    else
        free_unusually(block);
}

static size_t rank_malloc_usable_size(void *block)
{
    if (folded_zone_holds(block))
        return slots_bytes_of(rank_current(), block);
    return partial_at(block) ? partial_at(block)->bytes : malloc_usable_size(block);
}

static __attribute__((noinline)) void *reallocate_for(const void *caller, void *old, size_t bytes)
{
    struct array *array = trace(bytes, caller);
    bool was_folded = folded_zone_holds(old);
    if (!was_folded && !partial_at(old) && !folds(array, bytes)) {
        forget(old);
        return survey(array, realloc(old, bytes), bytes);
    }
    if (was_folded && folds(array, bytes) && slots_resize(rank_current(), old, bytes))
        return old;
    char *block = bytes > 0 ? allocate(array, bytes, 0, false) : NULL;
    if (!block && bytes > 0)
        return NULL;
    /* From one folded block to another, every rank would copy the same bytes. */
    size_t old_bytes = old ? rank_malloc_usable_size(old) : 0;
    if (block && old && !(was_folded && folded_zone_holds(block)))
        memcpy(block, old, old_bytes < bytes ? old_bytes : bytes);
    heap_free(old);
    return block;
}

static void *rank_malloc(size_t bytes)
{
    const void *caller = CALLER;
    return bytes < least_traced ? heap_checked(malloc(bytes), bytes) : allocate_for(caller, bytes, 0, false);
}

static void *rank_calloc(size_t count, size_t size)
{
    size_t bytes = 0;
    const void *caller = CALLER;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes < least_traced)
        return heap_checked(calloc(count, size), bytes);
    return allocate_for(caller, bytes, 0, true);
}

static void *rank_realloc(void *old, size_t bytes)
{
    const void *caller = CALLER;
    if (bytes < least_traced && is_all_usual())
        return heap_checked(realloc(old, bytes), bytes);
    return reallocate_for(caller, old, bytes);
}

static void *rank_reallocarray(void *old, size_t count, size_t size)
{
    size_t bytes = 0;
    return __builtin_mul_overflow(count, size, &bytes) ? heap_checked(NULL, SIZE_MAX)
                                                       : reallocate_for(CALLER, old, bytes);
}

/* libc judges the alignments that are not powers of two. */
static bool is_left_to_libc(size_t alignment)
{
    return alignment < sizeof(void *) || (alignment & (alignment - 1)) != 0;
}

static void *rank_memalign(size_t alignment, size_t bytes)
{
    return is_left_to_libc(alignment) ? memalign(alignment, bytes) : allocate_for(CALLER, bytes, alignment, false);
}

static void *rank_aligned_alloc(size_t alignment, size_t bytes)
{
    if (is_left_to_libc(alignment))
        return aligned_alloc(alignment, bytes);
    return allocate_for(CALLER, bytes, alignment, false);
}

static int rank_posix_memalign(void **block, size_t alignment, size_t bytes)
{
    if (is_left_to_libc(alignment))
        return posix_memalign(block, alignment, bytes);
    void *made = allocate_for(CALLER, bytes, alignment, false);
    if (made)
        *block = made;
    return made ? 0 : ENOMEM;
}

static void *rank_valloc(size_t bytes)
{
    return allocate_for(CALLER, bytes, PAGE_BYTES, false);
}

/* 0 unless the hint is a power of two. */
static size_t hinted_alignment(const struct info *info)
{
    const char *hint = info_value(info, "mpi_minimum_memory_alignment");
    size_t alignment = hint ? strtoul(hint, NULL, 10) : 0;
    return (alignment & (alignment - 1)) == 0 ? alignment : 0;
}

int mpi_alloc_mem(struct rank *self, MPI_Aint size, struct info *info, void *baseptr)
{
    if (size < 0)
        return error_raise(MPI_ERR_ARG, "size is %ld; it cannot be negative", size);
    void *memory = allocate_for(self->current->call->site, size > 0 ? (size_t)size : 1, hinted_alignment(info), false);
    *(void **)baseptr = memory;
    return memory ? MPI_SUCCESS : error_raise(MPI_ERR_NO_MEM, "there is no room for %ld more bytes", size);
}

int mpi_free_mem(void *base)
{
    heap_free(base);
    return MPI_SUCCESS;
}

const struct replacement heap_replacements[] = {
    REPLACE_BY_NAME(malloc),
    REPLACE_BY_NAME(calloc),
    REPLACE_BY_NAME(realloc),
    REPLACE_BY_NAME(reallocarray),
    REPLACE_BY_NAME(memalign),
    REPLACE_BY_NAME(aligned_alloc),
    REPLACE_BY_NAME(posix_memalign),
    REPLACE_BY_NAME(valloc),
    REPLACE_BY_NAME(malloc_usable_size),
    REPLACE(free, heap_free),
    {0},
};
