/* Every predefined operation on every C type that it is defined on, against C's own operators. Ranks: 1 */
#include "check.h"

#include <complex.h>
#include <stdbool.h>
#include <stdint.h>

enum { COUNT = 6 };

/* The negative ones tell signed types from unsigned. MPICH 4.0 orders both as signed, so it is spared them. */
static const int LEFT[COUNT] = {0, 0, 5, UNDER_SMPI ? -3 : 3, 6, 2};
static const int RIGHT[COUNT] = {0, 4, 0, 7, 3, UNDER_SMPI ? -9 : 9};

#define TRY(type, datatype, unit, op, result)                                                                          \
    do {                                                                                                               \
        type in[COUNT];                                                                                                \
        type inout[COUNT];                                                                                             \
        for (int i = 0; i < COUNT; i++) {                                                                              \
            in[i] = (type)(LEFT[i] + (unit));                                                                          \
            inout[i] = (type)(RIGHT[i] + (unit));                                                                      \
        }                                                                                                              \
        MPI_Reduce_local(in, inout, COUNT, datatype, op);                                                              \
        for (int i = 0; i < COUNT; i++) {                                                                              \
            type a = in[i];                                                                                            \
            type b = (type)(RIGHT[i] + (unit));                                                                        \
            check(inout[i] == (type)(result), #op " on " #type, __FILE__, __LINE__);                                   \
        }                                                                                                              \
    } while (0)

#define TRY_FIELD(type, datatype, unit)                                                                                \
    TRY(type, datatype, unit, MPI_SUM, a + b);                                                                         \
    TRY(type, datatype, unit, MPI_PROD, (a) * (b))
#define TRY_ORDER(type, datatype)                                                                                      \
    TRY(type, datatype, 0, MPI_MIN, a < b ? a : b);                                                                    \
    TRY(type, datatype, 0, MPI_MAX, a > b ? a : b)
#define TRY_LOGIC(type, datatype)                                                                                      \
    TRY(type, datatype, 0, MPI_LAND, (a) && (b));                                                                      \
    TRY(type, datatype, 0, MPI_LOR, a || b);                                                                           \
    TRY(type, datatype, 0, MPI_LXOR, !a != !b)
#define TRY_BITS(type, datatype)                                                                                       \
    TRY(type, datatype, 0, MPI_BAND, (a) & (b));                                                                       \
    TRY(type, datatype, 0, MPI_BOR, a | b);                                                                            \
    TRY(type, datatype, 0, MPI_BXOR, a ^ b)
#define TRY_REAL(type, datatype)                                                                                       \
    TRY_FIELD(type, datatype, 0);                                                                                      \
    TRY_ORDER(type, datatype)
#define TRY_INTEGER(type, datatype)                                                                                    \
    TRY_REAL(type, datatype);                                                                                          \
    TRY_LOGIC(type, datatype);                                                                                         \
    TRY_BITS(type, datatype)

/* A tie goes to the lower location, whichever operand holds it. */
#define TRY_PAIR(type, datatype)                                                                                       \
    do {                                                                                                               \
        struct {                                                                                                       \
            type value;                                                                                                \
            int location;                                                                                              \
        } in[] = {{1, 7}, {5, 7}, {3, 7}, {3, 1}}, least[] = {{3, 4}, {3, 4}, {3, 4}, {3, 4}},                         \
          greatest[] = {{3, 4}, {3, 4}, {3, 4}, {3, 4}};                                                               \
        MPI_Reduce_local(in, least, 4, datatype, MPI_MINLOC);                                                          \
        MPI_Reduce_local(in, greatest, 4, datatype, MPI_MAXLOC);                                                       \
        CHECK(least[0].value == 1 && least[0].location == 7 && least[1].value == 3 && least[1].location == 4);         \
        CHECK(greatest[0].location == 4 && greatest[1].value == 5 && greatest[1].location == 7);                       \
        CHECK(least[2].location == 4 && least[3].location == 1);                                                       \
        CHECK(greatest[2].location == 4 && greatest[3].location == 1);                                                 \
    } while (0)

static void integers(void)
{
    TRY_INTEGER(signed char, MPI_SIGNED_CHAR);
    TRY_INTEGER(short, MPI_SHORT);
    TRY_INTEGER(int, MPI_INT);
    TRY_INTEGER(long, MPI_LONG);
    TRY_INTEGER(long long, MPI_LONG_LONG);
    TRY_INTEGER(unsigned char, MPI_UNSIGNED_CHAR);
    TRY_INTEGER(unsigned short, MPI_UNSIGNED_SHORT);
    TRY_INTEGER(unsigned, MPI_UNSIGNED);
    TRY_INTEGER(unsigned long, MPI_UNSIGNED_LONG);
    TRY_INTEGER(unsigned long long, MPI_UNSIGNED_LONG_LONG);
}

static void sized_integers(void)
{
    TRY_INTEGER(int8_t, MPI_INT8_T);
    TRY_INTEGER(int16_t, MPI_INT16_T);
    TRY_INTEGER(int32_t, MPI_INT32_T);
    TRY_INTEGER(int64_t, MPI_INT64_T);
    TRY_INTEGER(uint8_t, MPI_UINT8_T);
    TRY_INTEGER(uint16_t, MPI_UINT16_T);
    TRY_INTEGER(uint32_t, MPI_UINT32_T);
    TRY_INTEGER(uint64_t, MPI_UINT64_T);
    TRY_INTEGER(MPI_Aint, MPI_AINT);
    TRY_INTEGER(MPI_Count, MPI_COUNT);
    TRY_INTEGER(MPI_Offset, MPI_OFFSET);
}

static void other_scalars(void)
{
    TRY_REAL(float, MPI_FLOAT);
    TRY_REAL(double, MPI_DOUBLE);
    TRY_REAL(long double, MPI_LONG_DOUBLE);
    TRY_FIELD(float complex, MPI_C_FLOAT_COMPLEX, I);
    TRY_FIELD(double complex, MPI_C_DOUBLE_COMPLEX, I);
    TRY_FIELD(long double complex, MPI_C_LONG_DOUBLE_COMPLEX, I);
    TRY_LOGIC(bool, MPI_C_BOOL);
    TRY_BITS(unsigned char, MPI_BYTE);
}

static void pairs(void)
{
    TRY_PAIR(short, MPI_SHORT_INT);
    TRY_PAIR(int, MPI_2INT);
    TRY_PAIR(long, MPI_LONG_INT);
    TRY_PAIR(float, MPI_FLOAT_INT);
    TRY_PAIR(double, MPI_DOUBLE_INT);
    TRY_PAIR(long double, MPI_LONG_DOUBLE_INT);
}

int main(void)
{
    begin();
    integers();
    sized_integers();
    other_scalars();
    pairs();
    return end();
}
