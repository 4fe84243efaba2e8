/* kernel/base/units.h: numbers with units, as SimGrid's files write them. */
#ifndef KERNEL_BASE_UNITS_H
#define KERNEL_BASE_UNITS_H

#include <stdbool.h>

/* Read into: a plain number, seconds, flop/s, byte/s and bytes. */
enum quantity { QUANTITY_NUMBER, QUANTITY_TIME, QUANTITY_SPEED, QUANTITY_BANDWIDTH, QUANTITY_SIZE };

struct reading {
    double value; /* finite, and of either sign */
    bool bare;    /* no unit was written */
    /* NULL on success. Otherwise what is wrong and what to write, as the end of a sentence about the value. */
    const char *problem;
};

struct reading units_read(const char *text, enum quantity quantity);
/* The unit that a bare number is taken in, for messages. */
const char *units_base_name(enum quantity quantity);

/* To three digits, with a unit that suits it. */
struct shown {
    char text[32];
};
struct shown units_show_size(double bytes);
struct shown units_show_time(double seconds);

#endif
