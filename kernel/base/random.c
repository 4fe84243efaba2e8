#include "kernel/base/random.h"

#include <math.h>

uint64_t random_bits(uint64_t *stream)
{
    *stream += 0x9e3779b97f4a7c15;
    uint64_t bits = *stream;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

uint64_t random_stream(uint64_t seed, uint64_t number)
{
    uint64_t state = random_bits(&seed) + number;
    return random_bits(&state);
}

uint64_t random_index(uint64_t *stream, uint64_t bound)
{
    uint64_t surplus = -bound % bound; /* draws that would favour the low results */
    uint64_t bits = random_bits(stream);
    while (bits < surplus)
        bits = random_bits(stream);
    return bits % bound;
}

/* In [0, 1). */
static double fraction(uint64_t *stream)
{
    return (double)(random_bits(stream) >> 11) * 0x1p-53;
}

double random_uniform(uint64_t *stream, double low, double high)
{
    return low + (high - low) * fraction(stream);
}

double random_exponential(uint64_t *stream, double rate)
{
    return -log1p(-fraction(stream)) / rate;
}

/* By Box and Muller's transform. */
double random_normal(uint64_t *stream, double mean, double deviation)
{
    double radius = sqrt(random_exponential(stream, 0.5));
    return mean + deviation * radius * cos(2 * M_PI * fraction(stream));
}
