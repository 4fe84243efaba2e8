#include "libsmpi/datatype/pack.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/datatype.h"

#include <string.h>

/* Data goes between a span and packed bytes, or across to a span of the same shape. */
enum direction { PACK, UNPACK, ACROSS };

/* Addresses are integers here, because a type may hold absolute ones and be used from MPI_BOTTOM. */
struct cursor {
    enum direction direction;
    uintptr_t other; /* the next packed byte, or the distance to the other span */
    size_t left;
    bool is_ours; /* the packed bytes, which must all be written since they will all be read */
};

/* Runs of one length, evenly spaced. */
struct strip {
    uintptr_t address;
    ptrdiff_t stride;
};

static inline __attribute__((always_inline)) void copy_runs(struct strip to, struct strip from, size_t bytes,
                                                            size_t runs)
{
    for (; runs > 0; runs--, to.address += (uintptr_t)to.stride, from.address += (uintptr_t)from.stride)
        memmove((void *)to.address, (const void *)from.address, bytes);
}

/* With a constant length, a run is a load and a store, and not a call. */
static inline __attribute__((always_inline)) void copy_strip(struct strip to, struct strip from, size_t bytes,
                                                             size_t runs)
{
    if (bytes == sizeof(double))
        copy_runs(to, from, sizeof(double), runs);
    else if (bytes == sizeof(int))
        copy_runs(to, from, sizeof(int), runs);
    else if (bytes == 2 * sizeof(double))
        copy_runs(to, from, 2 * sizeof(double), runs);
    else if (bytes > 0)
        copy_runs(to, from, bytes, runs);
}

static inline __attribute__((always_inline)) void move_whole_runs(struct cursor *cursor, struct strip here,
                                                                  size_t bytes, size_t runs)
{
    struct strip there = {cursor->other, (ptrdiff_t)bytes};
    if (cursor->direction == ACROSS)
        there = (struct strip){here.address + cursor->other, here.stride};
    else
        cursor->other += bytes * runs;
    cursor->left -= bytes * runs;
    struct strip to = cursor->direction == UNPACK ? here : there;
    struct strip from = cursor->direction == UNPACK ? there : here;
    if (!folding_has_begun) {
        copy_strip(to, from, bytes, runs);
        return;
    }
    for (; runs > 0; runs--, to.address += (uintptr_t)to.stride, from.address += (uintptr_t)from.stride)
        folded_move((char *)to.address, (const char *)from.address, bytes, !cursor->is_ours);
}

static inline __attribute__((always_inline)) void move_run(struct cursor *cursor, uintptr_t address, size_t bytes)
{
    move_whole_runs(cursor, (struct strip){address, 0}, bytes < cursor->left ? bytes : cursor->left, 1);
}

/* Needs bytes > 0. */
static void move_strip(struct cursor *cursor, struct strip strip, size_t bytes, size_t runs)
{
    size_t whole = bytes * runs <= cursor->left ? runs : cursor->left / bytes;
    move_whole_runs(cursor, strip, bytes, whole);
    if (whole < runs)
        move_run(cursor, strip.address + whole * (uintptr_t)strip.stride, bytes);
}

static inline bool is_contiguous(const struct datatype *type, size_t count)
{
    return type->one_run && (count <= 1 || type->layout.extent == (ptrdiff_t)type->layout.size);
}

static void move_elements(struct cursor *cursor, uintptr_t address, size_t count, const struct datatype *type);

static inline __attribute__((always_inline)) void move(struct cursor *cursor, uintptr_t address, size_t count,
                                                       const struct datatype *type)
{
    if (is_contiguous(type, count))
        move_run(cursor, address + (uintptr_t)type->layout.true_lower, count * type->layout.size);
    else if (type->layout.size > 0)
        move_elements(cursor, address, count, type);
}

static inline void move_element(struct cursor *cursor, uintptr_t address, const struct datatype *type)
{
    const struct block *first = type->blocks.items;
    if (type->blocks.count == 1 && is_contiguous(first->type, first->count)) {
        struct strip strip = {address + (uintptr_t)(first->offset + first->type->layout.true_lower), type->stride};
        move_strip(cursor, strip, first->count * first->type->layout.size, type->repeat);
        return;
    }
    for (size_t i = 0; i < type->repeat && cursor->left > 0; i++, address += (uintptr_t)type->stride)
        for (const struct block *block = first, *end = first + type->blocks.count; block < end; block++)
            move(cursor, address + (uintptr_t)block->offset, block->count, block->type);
}

static void move_elements(struct cursor *cursor, uintptr_t address, size_t count, const struct datatype *type)
{
    if (type->one_run)
        move_strip(cursor, (struct strip){address + (uintptr_t)type->layout.true_lower, type->layout.extent},
                   type->layout.size, count);
    else
        for (size_t i = 0; i < count && cursor->left > 0; i++, address += (uintptr_t)type->layout.extent)
            move_element(cursor, address, type);
}

bool span_test_bounds(struct span span, bool (*test)(const void *address, size_t bytes))
{
    if (span.count == 0 || span.layout->size == 0)
        return false;
    ptrdiff_t last = (ptrdiff_t)(span.count - 1) * span.layout->extent;
    ptrdiff_t lower = span.layout->true_lower + (last < 0 ? last : 0);
    ptrdiff_t upper = span.layout->true_upper + (last > 0 ? last : 0);
    return test((const void *)((uintptr_t)span.address + (uintptr_t)lower), (size_t)(upper - lower));
}

static inline __attribute__((always_inline)) void move_span(struct cursor cursor, struct span span)
{
    if (!span_is_folded(span))
        move(&cursor, (uintptr_t)span.address, span.count, datatype_of(span.layout));
}

void span_pack(struct span from, char *packed, size_t bytes)
{
    move_span((struct cursor){PACK, (uintptr_t)packed, bytes, .is_ours = true}, from);
}

void span_unpack(const char *packed, struct span to, size_t bytes)
{
    move_span((struct cursor){UNPACK, (uintptr_t)packed, bytes, .is_ours = false}, to);
}

static char *first_byte(struct span span)
{
    return (char *)((uintptr_t)span.address + (uintptr_t)span.layout->true_lower);
}

/* The two faces of a halo exchange do. */
static bool have_one_shape(struct span from, struct span to, size_t bytes)
{
    return datatype_of(from.layout)->shape == datatype_of(to.layout)->shape &&
           (bytes <= from.layout->size || from.layout->extent == to.layout->extent);
}

void span_copy(struct span from, struct span to, size_t bytes)
{
    if (span_is_folded(from) || span_is_folded(to))
        return;
    if (datatype_is_contiguous(datatype_of(from.layout), from.count)) {
        span_unpack(first_byte(from), to, bytes);
    } else if (datatype_is_contiguous(datatype_of(to.layout), to.count)) {
        move_span((struct cursor){PACK, (uintptr_t)first_byte(to), bytes, .is_ours = false}, from);
    } else if (have_one_shape(from, to, bytes)) {
        move_span(
            (struct cursor){ACROSS, (uintptr_t)first_byte(to) - (uintptr_t)first_byte(from), bytes, .is_ours = false},
            from);
    } else {
        char *packed = pool_alloc(bytes);
        span_pack(from, packed, bytes);
        span_unpack(packed, to, bytes);
        pool_free(packed, bytes);
    }
}

int pack_check_room(const char *name, const void *buffer, MPI_Count size, MPI_Count position, size_t bytes)
{
    if (position < 0 || position > size || bytes > (size_t)(size - position))
        return error_raise(MPI_ERR_TRUNCATE, "%s has %ld bytes, too few for %zu more from position %ld", name, size,
                           bytes, position);
    if (!buffer && bytes > 0)
        return error_raise(MPI_ERR_BUFFER, "%s is NULL; allocate it", name);
    return MPI_SUCCESS;
}

int mpi_pack(struct span inbuf, void *outbuf, MPI_Count outsize, MPI_Count *position)
{
    int error = pack_check_room("outbuf", outbuf, outsize, *position, span_bytes(inbuf));
    if (error || span_bytes(inbuf) == 0)
        return error;
    span_pack(inbuf, (char *)outbuf + *position, span_bytes(inbuf));
    *position += (MPI_Count)span_bytes(inbuf);
    return MPI_SUCCESS;
}

int mpi_unpack(const void *inbuf, MPI_Count insize, MPI_Count *position, struct span outbuf)
{
    int error = pack_check_room("inbuf", inbuf, insize, *position, span_bytes(outbuf));
    if (error || span_bytes(outbuf) == 0)
        return error;
    span_unpack((const char *)inbuf + *position, outbuf, span_bytes(outbuf));
    *position += (MPI_Count)span_bytes(outbuf);
    return MPI_SUCCESS;
}

int mpi_pack_size(MPI_Count incount, struct datatype *datatype, MPI_Count *size)
{
    if (__builtin_mul_overflow(incount, datatype->layout.size, size))
        *size = MPI_UNDEFINED;
    return MPI_SUCCESS;
}
