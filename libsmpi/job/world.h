/* libsmpi/job/world.h: the ranks that were started together, and what each runs.
 * A job has one world from smpirun, and one more for each spawn. Its ranks are numbered through all of them, in the
 * order in which they started, so a world and a command each hold a run of numbers. All last as long as the process. */
#ifndef LIBSMPI_JOB_WORLD_H
#define LIBSMPI_JOB_WORLD_H

#include "kernel/base/memory.h"

#include <stdint.h>

/* One program, with its arguments. */
struct command {
    const struct world *world;
    struct program *program;
    char **arguments;      /* its name first, then NULL */
    const char *directory; /* where its ranks start; NULL for smpirun's own */
    int appnum;            /* its position in the world */
    uint32_t first, size;
    uint32_t wanted; /* by a spawn, which may settle for fewer; or 0 */
};

struct world {
    uint32_t number; /* 0 for smpirun's */
    uint32_t first, size;
    ARRAY_OF(struct command) commands;
    double start_date;
    /* If it was spawned. */
    const struct rank *spawner;
    const void *site;
    struct group *parents;
    uint64_t context; /* of the intercommunicator with them */
};

#endif
