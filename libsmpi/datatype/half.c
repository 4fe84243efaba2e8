#include "libsmpi/datatype/half.h"

#include <complex.h>
#include <math.h>

enum { BITS = 16, FRACTION_BITS = 10, BIAS = 15 };
enum { SIGN = 0x8000, INFINITE = 0x7c00, QUIET_NAN = 0x7e00 };

/* Without its sign, a number is (e - 1) << FRACTION_BITS plus its steps of 2^(e - BIAS - FRACTION_BITS), where e is
 * its exponent's field, or 1 if that is 0. */
float half_widen(half number)
{
    int magnitude = number & ~SIGN;
    int exponent = magnitude >> FRACTION_BITS ? magnitude >> FRACTION_BITS : 1;
    float value = ldexpf((float)(magnitude - ((exponent - 1) << FRACTION_BITS)), exponent - BIAS - FRACTION_BITS);
    if (magnitude >= INFINITE)
        value = magnitude == INFINITE ? INFINITY : NAN;
    return number & SIGN ? -value : value;
}

half half_round(float number)
{
    half sign = signbit(number) ? SIGN : 0;
    float value = fabsf(number);
    if (!isless(value, ldexpf(1, BIAS + 1)))
        return sign | (isnan(value) ? QUIET_NAN : INFINITE);
    int exponent = value < ldexpf(1, 1 - BIAS) ? 1 : ilogbf(value) + BIAS;
    int steps = (int)nearbyintf(ldexpf(value, BIAS + FRACTION_BITS - exponent));
    return (half)(sign | (((exponent - 1) << FRACTION_BITS) + steps));
}

float _Complex half_complex_widen(half_complex number)
{
    union {
        float parts[2];
        float _Complex whole;
    } wide = {{half_widen((half)number), half_widen((half)(number >> BITS))}};
    return wide.whole;
}

half_complex half_complex_round(float _Complex number)
{
    return half_round(crealf(number)) | (half_complex)half_round(cimagf(number)) << BITS;
}
