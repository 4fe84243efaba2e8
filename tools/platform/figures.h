/* tools/platform/figures.h: amounts as people read them, in the units of a platform file. */
#ifndef TOOLS_PLATFORM_FIGURES_H
#define TOOLS_PLATFORM_FIGURES_H

#include "kernel/platform/outline.h"

/* Returned by value, so that `figure(...).text` can be an argument of printf. */
struct figure {
    char text[64];
};

/* A time, a speed or a bandwidth, to six digits: "12.5GBps". */
struct figure figure(double value, enum quantity quantity);
/* To three. */
struct figure figure_briefly(double value, enum quantity quantity);
/* "125MBps, 50us" */
struct figure figure_of_link(struct link_figures link);
/* "1 host", "2 hosts". Needs a noun whose plural takes an s. */
struct figure figure_of_count(uint64_t count, const char *noun);
/* "4 cores of 1Gf" */
struct figure figure_of_processor(const struct part *part);

#endif
