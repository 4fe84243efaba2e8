/* libsmpi/job/habits.h: what a real MPI library usually does, for when nothing has measured it.
 * Calibration starts from this, and so does a program that was built for that library. */
#ifndef LIBSMPI_JOB_HABITS_H
#define LIBSMPI_JOB_HABITS_H

#include "libsmpi/job/config.h"

enum library { LIBRARY_UNKNOWN = -1, LIBRARY_OPEN_MPI, LIBRARY_MPICH };
#define LIBRARY_NAMES "openmpi mpich"

struct habits {
    bool is_over_tcp;
    double rendezvous_limit; /* the least size that is not eager */
    struct protocol_config protocol;
};

/* On a network whose smallest message takes `latency` seconds. An unknown library is taken for Open MPI. */
struct habits habits_of(enum library library, double latency);
/* The value of smpi/coll-selector for a known library. */
const char *habits_selector(enum library library);
/* Hands over each option that describes a protocol, with its value, which `take` must free. */
void habits_spell(const struct protocol_config *protocol, void (*take)(void *context, const char *key, char *value),
                  void *context);

#endif
