/* The predefined datatypes. */
#include "libsmpi/datatype/datatype.h"

#include "libsmpi/api/calls.h"
#include "libsmpi/datatype/half.h"

#define BASIC(handle, type, arithmetic)                                                                                \
    {                                                                                                                  \
        handle, #handle, sizeof(type), _Alignof(type), ARITHMETIC_##arithmetic                                         \
    }
#define PAIR(handle, value, location, arithmetic)                                                                      \
    {                                                                                                                  \
        handle, #handle, value, location, ARITHMETIC_##arithmetic                                                      \
    }

static const struct basic_type {
    MPI_Datatype handle;
    const char *name;
    size_t size, alignment;
    enum arithmetic arithmetic;
} BASIC_TYPES[] = {
    BASIC(MPI_CHAR, char, INT8),
    BASIC(MPI_SIGNED_CHAR, signed char, INT8),
    BASIC(MPI_UNSIGNED_CHAR, unsigned char, UINT8),
    BASIC(MPI_BYTE, unsigned char, UINT8),
    BASIC(MPI_PACKED, char, NONE),
    BASIC(MPI_WCHAR, wchar_t, NONE),
    BASIC(MPI_SHORT, short, INT16),
    BASIC(MPI_UNSIGNED_SHORT, unsigned short, UINT16),
    BASIC(MPI_INT, int, INT32),
    BASIC(MPI_UNSIGNED, unsigned, UINT32),
    BASIC(MPI_LONG, long, INT64),
    BASIC(MPI_UNSIGNED_LONG, unsigned long, UINT64),
    BASIC(MPI_LONG_LONG_INT, long long, INT64),
    BASIC(MPI_UNSIGNED_LONG_LONG, unsigned long long, UINT64),
    BASIC(MPI_INT8_T, int8_t, INT8),
    BASIC(MPI_UINT8_T, uint8_t, UINT8),
    BASIC(MPI_INT16_T, int16_t, INT16),
    BASIC(MPI_UINT16_T, uint16_t, UINT16),
    BASIC(MPI_INT32_T, int32_t, INT32),
    BASIC(MPI_UINT32_T, uint32_t, UINT32),
    BASIC(MPI_INT64_T, int64_t, INT64),
    BASIC(MPI_UINT64_T, uint64_t, UINT64),
    BASIC(MPI_AINT, MPI_Aint, INT64),
    BASIC(MPI_COUNT, MPI_Count, INT64),
    BASIC(MPI_OFFSET, MPI_Offset, INT64),
    BASIC(MPI_C_BOOL, bool, UINT8),
    BASIC(MPI_CXX_BOOL, bool, UINT8),
    BASIC(MPI_FLOAT, float, FLOAT),
    BASIC(MPI_DOUBLE, double, DOUBLE),
    BASIC(MPI_LONG_DOUBLE, long double, LONG_DOUBLE),
    BASIC(MPI_C_COMPLEX, float _Complex, FLOAT_COMPLEX),
    BASIC(MPI_CXX_FLOAT_COMPLEX, float _Complex, FLOAT_COMPLEX),
    BASIC(MPI_C_DOUBLE_COMPLEX, double _Complex, DOUBLE_COMPLEX),
    BASIC(MPI_CXX_DOUBLE_COMPLEX, double _Complex, DOUBLE_COMPLEX),
    BASIC(MPI_C_LONG_DOUBLE_COMPLEX, long double _Complex, LONG_DOUBLE_COMPLEX),
    BASIC(MPI_CXX_LONG_DOUBLE_COMPLEX, long double _Complex, LONG_DOUBLE_COMPLEX),
    BASIC(MPI_CHARACTER, char, INT8),
    BASIC(MPI_LOGICAL, int32_t, INT32),
    BASIC(MPI_INTEGER, int32_t, INT32),
    BASIC(MPI_REAL, float, FLOAT),
    BASIC(MPI_DOUBLE_PRECISION, double, DOUBLE),
    BASIC(MPI_COMPLEX, float _Complex, FLOAT_COMPLEX),
    BASIC(MPI_DOUBLE_COMPLEX, double _Complex, DOUBLE_COMPLEX),
    BASIC(MPI_INTEGER1, int8_t, INT8),
    BASIC(MPI_LOGICAL1, int8_t, INT8),
    BASIC(MPI_INTEGER2, int16_t, INT16),
    BASIC(MPI_LOGICAL2, int16_t, INT16),
    BASIC(MPI_INTEGER4, int32_t, INT32),
    BASIC(MPI_LOGICAL4, int32_t, INT32),
    BASIC(MPI_INTEGER8, int64_t, INT64),
    BASIC(MPI_LOGICAL8, int64_t, INT64),
    BASIC(MPI_INTEGER16, int128, INT128),
    BASIC(MPI_LOGICAL16, int128, INT128),
    BASIC(MPI_REAL4, float, FLOAT),
    BASIC(MPI_REAL8, double, DOUBLE),
    BASIC(MPI_REAL16, quadruple, QUADRUPLE),
    BASIC(MPI_COMPLEX8, float _Complex, FLOAT_COMPLEX),
    BASIC(MPI_COMPLEX16, double _Complex, DOUBLE_COMPLEX),
    BASIC(MPI_COMPLEX32, quadruple_complex, QUADRUPLE_COMPLEX),
    BASIC(MPI_REAL2, half, HALF),
    BASIC(MPI_COMPLEX4, half[2], HALF_COMPLEX),
    {MPI_LB, "MPI_LB", 0, 1, ARITHMETIC_NONE},
    {MPI_UB, "MPI_UB", 0, 1, ARITHMETIC_NONE},
};

static const struct pair_type {
    MPI_Datatype handle;
    const char *name;
    MPI_Datatype value, location;
    enum arithmetic arithmetic;
} PAIR_TYPES[] = {
    PAIR(MPI_FLOAT_INT, MPI_FLOAT, MPI_INT, FLOAT_INT),
    PAIR(MPI_DOUBLE_INT, MPI_DOUBLE, MPI_INT, DOUBLE_INT),
    PAIR(MPI_LONG_INT, MPI_LONG, MPI_INT, LONG_INT),
    PAIR(MPI_2INT, MPI_INT, MPI_INT, INT_INT),
    PAIR(MPI_SHORT_INT, MPI_SHORT, MPI_INT, SHORT_INT),
    PAIR(MPI_LONG_DOUBLE_INT, MPI_LONG_DOUBLE, MPI_INT, LONG_DOUBLE_INT),
    PAIR(MPI_2INTEGER, MPI_INTEGER, MPI_INTEGER, INT_INT),
    PAIR(MPI_2REAL, MPI_REAL, MPI_REAL, FLOAT_FLOAT),
    PAIR(MPI_2DOUBLE_PRECISION, MPI_DOUBLE_PRECISION, MPI_DOUBLE_PRECISION, DOUBLE_DOUBLE),
};

static const struct sized_types {
    int typeclass;
    MPI_Datatype handles[6]; /* up to NULL */
} SIZED_TYPES[] = {
    {MPI_TYPECLASS_INTEGER, {MPI_INTEGER1, MPI_INTEGER2, MPI_INTEGER4, MPI_INTEGER8, MPI_INTEGER16}},
    {MPI_TYPECLASS_REAL, {MPI_REAL2, MPI_REAL4, MPI_REAL8, MPI_REAL16}},
    {MPI_TYPECLASS_COMPLEX, {MPI_COMPLEX4, MPI_COMPLEX8, MPI_COMPLEX16, MPI_COMPLEX32}},
    {MPIX_TYPECLASS_LOGICAL, {MPI_LOGICAL1, MPI_LOGICAL2, MPI_LOGICAL4, MPI_LOGICAL8, MPI_LOGICAL16}},
};

struct datatype *predefined_datatypes[DATATYPE_HANDLES];

static void publish(struct datatype *type, MPI_Datatype handle, const char *name, enum arithmetic arithmetic)
{
    type->object = (struct object)PREDEFINED_OBJECT(OBJECT_DATATYPE, handle);
    type->committed = true;
    type->layout.predefined = true;
    type->recipe.combiner = MPI_COMBINER_NAMED;
    type->name = name;
    type->arithmetic = arithmetic;
    predefined_datatypes[(uintptr_t)handle - FIRST_DATATYPE_HANDLE] = type;
}

static void make_basic(const struct basic_type *row)
{
    struct datatype *type = datatype_new_basic(row->size);
    type->alignment = row->alignment;
    type->fixed_lower = row->handle == MPI_LB;
    type->fixed_upper = row->handle == MPI_UB;
    publish(type, row->handle, row->name, row->arithmetic);
}

struct datatype *datatype_new_pair(struct datatype *value, struct datatype *location)
{
    struct datatype *type = datatype_new(1, 0);
    datatype_add_block(type, 0, 1, value);
    datatype_add_block(type, (ptrdiff_t)round_up(value->layout.size, location->alignment), 1, location);
    datatype_seal(type);
    datatype_pad(type);
    return type;
}

static void make_pair(const struct pair_type *row)
{
    struct datatype *type = datatype_new_pair(datatype_behind(row->value), datatype_behind(row->location));
    publish(type, row->handle, row->name, row->arithmetic);
}

MPI_Datatype datatype_named_pair(MPI_Datatype value, MPI_Datatype location)
{
    for (const struct pair_type *row = PAIR_TYPES; row < PAIR_TYPES + COUNT_OF(PAIR_TYPES); row++)
        if (row->value == value && row->location == location)
            return row->handle;
    return MPI_DATATYPE_NULL;
}

void datatypes_init(void)
{
    for (size_t i = 0; i < COUNT_OF(BASIC_TYPES); i++)
        make_basic(&BASIC_TYPES[i]);
    for (size_t i = 0; i < COUNT_OF(PAIR_TYPES); i++)
        make_pair(&PAIR_TYPES[i]);
}

int mpi_type_match_size(int typeclass, int size, MPI_Datatype *datatype)
{
    for (size_t i = 0; i < COUNT_OF(SIZED_TYPES); i++) {
        for (const MPI_Datatype *handle = SIZED_TYPES[i].handles; *handle; handle++) {
            if (SIZED_TYPES[i].typeclass == typeclass && datatype_behind(*handle)->layout.size == (size_t)size) {
                *datatype = *handle;
                return MPI_SUCCESS;
            }
        }
    }
    return error_raise(MPI_ERR_ARG, "no predefined datatype of class %d has %d bytes", typeclass, size);
}
