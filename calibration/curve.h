/* calibration/curve.h: one ping-pong with its models, as it is fitted and told to the user. */
#ifndef CALIBRATION_CURVE_H
#define CALIBRATION_CURVE_H

#include "calibration/fit.h"

struct curve {
    const char *title;
    struct points *points; /* the caller's, sorted and without the outliers */
    struct points outliers;
    struct model model, plain, affine;
};

/* Needs `title` and `points`. With 0 segments it chooses. Returns false after reporting an error. */
bool curve_fit(struct curve *curve, size_t segments, enum criterion criterion);
void curve_print(const struct curve *curve, FILE *out);
/* Of noise, and of sizes that it does not cover. */
void curve_warn(const struct curve *curve);
/* As an SVG document, one curve under the other. */
void curves_draw(const struct curve *curves, size_t count, FILE *out);

#endif
