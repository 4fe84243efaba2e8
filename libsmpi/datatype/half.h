/* libsmpi/datatype/half.h: IEEE numbers of 16 bits, for MPI_REAL2 and MPI_COMPLEX4. Older compilers have no such type,
 * so they are computed as floats, which have digits enough that rounding twice does no harm. */
#ifndef LIBSMPI_DATATYPE_HALF_H
#define LIBSMPI_DATATYPE_HALF_H

#include <stdint.h>

typedef uint16_t half;
typedef uint32_t half_complex; /* the real part is in the low bits */

float half_widen(half number);
half half_round(float number);
float _Complex half_complex_widen(half_complex number);
half_complex half_complex_round(float _Complex number);

#endif
