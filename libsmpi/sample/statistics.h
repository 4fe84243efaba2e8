/* libsmpi/sample/statistics.h: the times that a burst has taken, and the time to expect of it.
 * If samples have a size, that is base + slope x size, fitted for the least relative error; otherwise their mean. */
#ifndef LIBSMPI_SAMPLE_STATISTICS_H
#define LIBSMPI_SAMPLE_STATISTICS_H

#include "kernel/base/memory.h"

#include <stdint.h>

struct sample {
    double seconds, size;
};

/* All zeros is the empty one. */
struct statistics {
    ARRAY_OF(struct sample) samples;
    double base, slope;
    double squares; /* the sum of the squared distances from the fit */
    double total_seconds, largest_size;
};

void statistics_add(struct statistics *statistics, struct sample sample);

/* These need a sample. */
double statistics_expect(const struct statistics *statistics, double size);
/* One of the samples, scaled to the size. */
double statistics_draw(const struct statistics *statistics, double size, uint64_t *stream);

/* As shares of the mean; infinite with too few samples. */
double statistics_standard_error(const struct statistics *statistics);
/* Half the width of the 95% confidence interval. */
double statistics_interval(const struct statistics *statistics);

#endif
