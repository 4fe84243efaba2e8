#include "libsmpi/datatype/pack.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/datatype.h"

#include <string.h>

struct cursor {
    char *packed;
    size_t left;
    bool packing;
    bool is_ours; /* the packed bytes, which must all be written since they will all be read */
};

/* Addresses are integers here, because a type may hold absolute ones and be used from MPI_BOTTOM. */
static inline void move_run(struct cursor *cursor, uintptr_t address, size_t bytes)
{
    if (bytes > cursor->left)
        bytes = cursor->left;
    void *to = cursor->packing ? cursor->packed : (char *)address;
    const void *from = cursor->packing ? (char *)address : cursor->packed;
    if (folding_has_begun)
        folded_move(to, from, bytes, !cursor->is_ours);
    else if (bytes == sizeof(double))
        memmove(to, from, sizeof(double));
    else if (bytes > 0)
        memmove(to, from, bytes);
    cursor->packed += bytes;
    cursor->left -= bytes;
}

static void move_elements(struct cursor *cursor, uintptr_t address, size_t count, const struct datatype *type);

static inline void move(struct cursor *cursor, uintptr_t address, size_t count, const struct datatype *type)
{
    if (datatype_is_contiguous(type, count))
        move_run(cursor, address + (uintptr_t)type->layout.true_lower, count * type->layout.size);
    else if (type->layout.size > 0)
        move_elements(cursor, address, count, type);
}

static void move_elements(struct cursor *cursor, uintptr_t address, size_t count, const struct datatype *type)
{
    const struct block *end = type->blocks.items + type->blocks.count;
    for (size_t i = 0; i < count && cursor->left > 0; i++, address += (uintptr_t)type->layout.extent) {
        uintptr_t run = address;
        for (size_t j = 0; j < type->repeat && cursor->left > 0; j++, run += (uintptr_t)type->stride)
            for (const struct block *block = type->blocks.items; block < end; block++)
                move(cursor, run + (uintptr_t)block->offset, block->count, block->type);
    }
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

static inline void move_span(struct cursor cursor, struct span span)
{
    if (!span_is_folded(span))
        move(&cursor, (uintptr_t)span.address, span.count, datatype_of(span.layout));
}

void span_pack(struct span from, char *packed, size_t bytes)
{
    move_span((struct cursor){packed, bytes, .packing = true, .is_ours = true}, from);
}

void span_unpack(const char *packed, struct span to, size_t bytes)
{
    move_span((struct cursor){(char *)packed, bytes, .packing = false}, to);
}

static char *first_byte(struct span span)
{
    return (char *)((uintptr_t)span.address + (uintptr_t)span.layout->true_lower);
}

void span_copy(struct span from, struct span to, size_t bytes)
{
    if (span_is_folded(from) || span_is_folded(to))
        return;
    if (datatype_is_contiguous(datatype_of(from.layout), from.count)) {
        span_unpack(first_byte(from), to, bytes);
    } else if (datatype_is_contiguous(datatype_of(to.layout), to.count)) {
        move_span((struct cursor){first_byte(to), bytes, .packing = true}, from);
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
