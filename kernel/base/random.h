/* kernel/base/random.h: seeded streams of random numbers, the same on every machine. A stream is one word of state
 * (SplitMix64), so that each of millions of resources or processes can have its own. */
#ifndef KERNEL_BASE_RANDOM_H
#define KERNEL_BASE_RANDOM_H

#include <stdint.h>

/* The state of the stream with that number, among those of one seed. */
uint64_t random_stream(uint64_t seed, uint64_t number);

uint64_t random_bits(uint64_t *stream);
/* From 0 up to `bound`, which is left out and is above 0. */
uint64_t random_index(uint64_t *stream, uint64_t bound);
double random_uniform(uint64_t *stream, double low, double high);
double random_exponential(uint64_t *stream, double rate);
double random_normal(uint64_t *stream, double mean, double deviation);

#endif
