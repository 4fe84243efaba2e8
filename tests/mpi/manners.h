/* Makes a collective call blocking, started or persistent. With LARGE_COUNTS defined, it takes the form ending in _c.
 */
#ifndef TESTS_MPI_MANNERS_H
#define TESTS_MPI_MANNERS_H

#include "check.h"

enum manner { BLOCKING, STARTED, PERSISTENT, MANNERS };

/* How often a persistent one is started. MPICH 4.0 gives stale data, or crashes, when some are started again. */
enum { STARTS = UNDER_SMPI ? 2 : 1 };

#ifdef LARGE_COUNTS
#define FORM(name) name##_c
typedef MPI_Count count_type;
typedef MPI_Aint displacement_type;
#else
#define FORM(name) name
typedef int count_type;
typedef int displacement_type;
#endif

#define IN_MANNER(manner, request, name, started_name, ...)                                                            \
    ((manner) == BLOCKING  ? FORM(MPI_##name)(__VA_ARGS__)                                                             \
     : (manner) == STARTED ? FORM(MPI_##started_name)(__VA_ARGS__, request)                                            \
                           : FORM(MPI_##name##_init)(__VA_ARGS__, MPI_INFO_NULL, request))

#endif
