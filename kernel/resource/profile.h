/* kernel/resource/profile.h: how a quantity changes with time, as a profile file gives it. docs/platforms.md has the
 * format. A profile never changes, and any number of resources may follow it, each on its own timeline. */
#ifndef KERNEL_RESOURCE_PROFILE_H
#define KERNEL_RESOURCE_PROFILE_H

#include "kernel/base/memory.h"

enum profile_kind {
    PROFILE_SPEED,     /* a factor on a host's speed */
    PROFILE_STATE,     /* of a host or a link: on if above 0 */
    PROFILE_BANDWIDTH, /* in byte/s */
    PROFILE_LATENCY,   /* in seconds */
};

/* The value holds from this date to the next point's. */
struct profile_point {
    double date, value;
    double integral; /* of the values, from the first point's date to this one */
};

enum law_kind { LAW_FIXED, LAW_UNIFORM, LAW_EXPONENTIAL, LAW_NORMAL };

/* A draw below 0 is taken as 0. */
struct law {
    enum law_kind kind;
    double parameters[2];
};

struct profile_draw {
    struct law delay, value;
};

/* It has points or draws, never both, and may have neither. */
struct profile {
    enum profile_kind kind;
    ARRAY_OF(struct profile_point) points;
    double period; /* of the points; 0 if they do not repeat */
    ARRAY_OF(struct profile_draw) draws;
    bool draws_loop;
    double loop_delay;
    bool is_ever_positive;
    char *first_unit; /* the first number that has a unit, and its place, for a message; or NULL */
};

/* These return NULL after reporting an error. */
struct profile *profile_read(const char *path, enum profile_kind kind);
/* `start` is the place of the text's first line. A `periodicity` above 0 acts as a PERIODICITY line. */
struct profile *profile_parse(const char *text, struct place start, enum profile_kind kind, double periodicity);
/* It may be NULL. */
void profile_destroy(struct profile *profile);

#endif
