/* libsmpi/datatype/arithmetic.h: the C types in which the predefined operations compute. */
#ifndef LIBSMPI_DATATYPE_ARITHMETIC_H
#define LIBSMPI_DATATYPE_ARITHMETIC_H

#include <stdint.h>

__extension__ typedef __int128 int128;
__extension__ typedef unsigned __int128 uint128;
__extension__ typedef __float128 quadruple;
__extension__ typedef _Complex float __attribute__((mode(TC))) quadruple_complex;

/* X(name, type, the type that sums and products are taken in, since signed overflow must wrap round) */
#define INTEGER_ARITHMETICS(X)                                                                                         \
    X(INT8, int8_t, unsigned)                                                                                          \
    X(INT16, int16_t, unsigned)                                                                                        \
    X(INT32, int32_t, unsigned)                                                                                        \
    X(INT64, int64_t, uint64_t)                                                                                        \
    X(INT128, int128, uint128)                                                                                         \
    X(UINT8, uint8_t, unsigned)                                                                                        \
    X(UINT16, uint16_t, unsigned)                                                                                      \
    X(UINT32, uint32_t, unsigned)                                                                                      \
    X(UINT64, uint64_t, uint64_t)

#define REAL_ARITHMETICS(X)                                                                                            \
    X(FLOAT, float, float)                                                                                             \
    X(DOUBLE, double, double)                                                                                          \
    X(LONG_DOUBLE, long double, long double)                                                                           \
    X(QUADRUPLE, quadruple, quadruple)

#define COMPLEX_ARITHMETICS(X)                                                                                         \
    X(FLOAT_COMPLEX, float _Complex, float _Complex)                                                                   \
    X(DOUBLE_COMPLEX, double _Complex, double _Complex)                                                                \
    X(LONG_DOUBLE_COMPLEX, long double _Complex, long double _Complex)                                                 \
    X(QUADRUPLE_COMPLEX, quadruple_complex, quadruple_complex)

/* X(name, type of the value, type of its location) */
#define PAIR_ARITHMETICS(X)                                                                                            \
    X(FLOAT_INT, float, int)                                                                                           \
    X(DOUBLE_INT, double, int)                                                                                         \
    X(LONG_INT, long, int)                                                                                             \
    X(INT_INT, int, int)                                                                                               \
    X(SHORT_INT, short, int)                                                                                           \
    X(LONG_DOUBLE_INT, long double, int)                                                                               \
    X(FLOAT_FLOAT, float, float)                                                                                       \
    X(DOUBLE_DOUBLE, double, double)

#define ARITHMETIC_NAME(name, first, second) ARITHMETIC_##name,
/* clang-format off */
enum arithmetic {
    ARITHMETIC_NONE,
    INTEGER_ARITHMETICS(ARITHMETIC_NAME)
    REAL_ARITHMETICS(ARITHMETIC_NAME)
    COMPLEX_ARITHMETICS(ARITHMETIC_NAME)
    PAIR_ARITHMETICS(ARITHMETIC_NAME)
    ARITHMETIC_HALF, /* see half.h */
    ARITHMETIC_HALF_COMPLEX,
    ARITHMETIC_VALUE_INDEX, /* a pair with no name: see value_index.h */
    ARITHMETICS
};
/* clang-format on */

#endif
