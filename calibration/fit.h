/* calibration/fit.h: piece-wise linear models of a ping-pong. The error of a point is |ln(model / measured)|. */
#ifndef CALIBRATION_FIT_H
#define CALIBRATION_FIT_H

#include "calibration/results.h"

enum { SEGMENT_LIMIT = 12, SIZES_A_SEGMENT = 3 };

/* From that size on, a message takes latency + bytes x slope. The slope is above 0, and so is the first line's latency.
 */
struct line {
    double from, latency, slope;
};

struct model {
    struct line lines[SEGMENT_LIMIT];
    size_t count;
};

enum criterion {
    CRITERION_RELATIVE,    /* the least relative error, with a large one counting less than its square */
    CRITERION_CORRELATION, /* the largest product of the segments' coefficients, each fitted by least squares */
};

/* By size. All the rest needs them sorted. */
void fit_sort(struct points *points);
/* Those that the others contradict. */
void fit_remove_outliers(struct points *points, struct points *outliers);
size_t fit_count_sizes(const struct points *points);

/* With 0 segments it chooses their number. Needs SIZES_A_SEGMENT sizes for each; or for a single one, two. */
struct model fit_model(const struct points *points, size_t segments, enum criterion criterion);
/* The time of the smallest message, and the best throughput seen. */
struct model fit_plain(const struct points *points);

const struct line *model_line(const struct model *model, double bytes);
double model_time(const struct model *model, double bytes);

/* As shares: e^error - 1. */
struct errors {
    double mean, worst;
    size_t count;
};
/* Of the points from `from` bytes up to `below`. */
struct errors model_errors(const struct model *model, const struct points *points, double from, double below);

#endif
