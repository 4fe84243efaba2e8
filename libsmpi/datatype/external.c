#include "libsmpi/datatype/external.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/pack.h"

#include <string.h>

/* A basic element is one number, or two if it is complex. */
struct format {
    size_t numbers;
    size_t native_bytes, external_bytes; /* of each */
    bool is_signed, is_extended;         /* the second is x86's long double */
};

static struct format format_of(const struct datatype *basic)
{
    MPI_Datatype handle = (MPI_Datatype)(uintptr_t)basic->object.predefined;
    enum arithmetic arithmetic = basic->arithmetic;
    bool is_complex = arithmetic == ARITHMETIC_FLOAT_COMPLEX || arithmetic == ARITHMETIC_DOUBLE_COMPLEX ||
                      arithmetic == ARITHMETIC_LONG_DOUBLE_COMPLEX || handle == MPI_COMPLEX32 || handle == MPI_COMPLEX4;
    struct format format = {.numbers = is_complex ? 2 : 1, .is_signed = handle == MPI_LONG};
    format.is_extended = arithmetic == ARITHMETIC_LONG_DOUBLE || arithmetic == ARITHMETIC_LONG_DOUBLE_COMPLEX;
    format.native_bytes = basic->layout.size / format.numbers;
    format.external_bytes = format.native_bytes;
    if (handle == MPI_LONG || handle == MPI_UNSIGNED_LONG)
        format.external_bytes = 4;
    if (handle == MPI_WCHAR)
        format.external_bytes = 2;
    return format;
}

size_t external_size(const struct datatype *type)
{
    if (type->blocks.count == 0) {
        struct format format = format_of(type);
        return format.numbers * format.external_bytes;
    }
    size_t run = 0;
    size_t element = 0;
    for (const struct block *block = type->blocks.items; block < type->blocks.items + type->blocks.count; block++) {
        if (block == type->blocks.items || block->type != block[-1].type)
            element = external_size(block->type);
        run += block->count * element;
    }
    return run * type->repeat;
}

static void copy_reversed(char *to, const char *from, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        to[i] = from[bytes - 1 - i];
}

static void encode(const struct format *format, const char *native, char *external)
{
    quadruple wide = 0;
    if (format->is_extended) {
        long double number = 0;
        memcpy(&number, native, sizeof number);
        wide = number;
    }
    copy_reversed(external, format->is_extended ? (const char *)&wide : native, format->external_bytes);
}

static void decode(const struct format *format, const char *external, char *native)
{
    enum { EXTENDED_BYTES = 10 };
    size_t significant = format->external_bytes;
    copy_reversed(native, external, significant);
    if (format->is_extended) {
        quadruple wide = 0;
        memcpy(&wide, native, sizeof wide);
        significant = EXTENDED_BYTES;
        memcpy(native, &(long double){(long double)wide}, significant);
    }
    if (significant < format->native_bytes)
        memset(native + significant, format->is_signed && (signed char)external[0] < 0 ? -1 : 0,
               format->native_bytes - significant);
}

/* Both sides are packed. */
struct conversion {
    char *native, *external;
    size_t left; /* of the external bytes */
    bool encodes;
};

static void convert_basic(struct conversion *conversion, const struct datatype *basic, size_t count)
{
    struct format format = format_of(basic);
    size_t bytes = format.numbers * format.external_bytes;
    size_t whole = count < conversion->left / bytes ? count : conversion->left / bytes;
    for (size_t i = 0; i < whole * format.numbers; i++) {
        if (conversion->encodes)
            encode(&format, conversion->native, conversion->external);
        else
            decode(&format, conversion->external, conversion->native);
        conversion->native += format.native_bytes;
        conversion->external += format.external_bytes;
    }
    conversion->left = whole < count ? 0 : conversion->left - whole * bytes;
}

static void convert(struct conversion *conversion, const struct datatype *type, size_t count)
{
    const struct block *blocks = type->blocks.items;
    if (type->layout.size == 0)
        return;
    if (type->blocks.count == 0)
        convert_basic(conversion, type, count);
    else if (type->blocks.count == 1)
        convert(conversion, blocks->type, count * type->repeat * blocks->count);
    else
        for (size_t run = 0; run < count * type->repeat && conversion->left > 0; run++)
            for (size_t i = 0; i < type->blocks.count; i++)
                convert(conversion, blocks[i].type, blocks[i].count);
}

void external_pack(struct span from, char *external)
{
    if (span_bytes(from) == 0 || span_is_folded(from))
        return;
    char *native = xmalloc(span_bytes(from));
    span_pack(from, native, span_bytes(from));
    convert(&(struct conversion){native, external, SIZE_MAX, true}, datatype_of(from.layout), from.count);
    free(native);
}

void external_unpack(const char *external, size_t bytes, struct span to)
{
    if (span_bytes(to) == 0 || span_is_folded(to))
        return;
    char *native = xmalloc(span_bytes(to));
    struct conversion conversion = {native, (char *)external, bytes, false};
    convert(&conversion, datatype_of(to.layout), to.count);
    span_unpack(native, to, (size_t)(conversion.native - native));
    free(native);
}

int mpi_pack_external_size(const char *datarep, MPI_Count incount, struct datatype *datatype, MPI_Aint *size)
{
    if (strcmp(datarep, EXTERNAL_NAME) != 0)
        return error_raise(MPI_ERR_UNSUPPORTED_DATAREP, "datarep is '%s'; pass \"" EXTERNAL_NAME "\"", datarep);
    if (__builtin_mul_overflow(incount, external_size(datatype), size))
        *size = MPI_UNDEFINED;
    return MPI_SUCCESS;
}

int mpi_pack_external(const char *datarep, struct span inbuf, void *outbuf, MPI_Aint outsize, MPI_Aint *position)
{
    MPI_Aint bytes = 0;
    int error = mpi_pack_external_size(datarep, (MPI_Count)inbuf.count, datatype_of(inbuf.layout), &bytes);
    if (!error)
        error = pack_check_room("outbuf", outbuf, outsize, *position, (size_t)bytes);
    if (error || bytes == 0)
        return error;
    external_pack(inbuf, (char *)outbuf + *position);
    *position += bytes;
    return MPI_SUCCESS;
}

int mpi_unpack_external(const char *datarep, const void *inbuf, MPI_Aint insize, MPI_Aint *position, struct span outbuf)
{
    MPI_Aint bytes = 0;
    int error = mpi_pack_external_size(datarep, (MPI_Count)outbuf.count, datatype_of(outbuf.layout), &bytes);
    if (!error)
        error = pack_check_room("inbuf", inbuf, insize, *position, (size_t)bytes);
    if (error || bytes == 0)
        return error;
    external_unpack((const char *)inbuf + *position, (size_t)bytes, outbuf);
    *position += bytes;
    return MPI_SUCCESS;
}
