/* kernel/context/workers.h: the real threads that run actors. Worker 0, the home, is the thread that made them and
 * runs the engine. The others, the helpers, each keep to one core of those that the process may use. */
#ifndef KERNEL_CONTEXT_WORKERS_H
#define KERNEL_CONTEXT_WORKERS_H

#include "kernel/context/context.h"
#include "kernel/context/real_thread.h"

enum { WORKER_LIMIT = 1024 };

struct worker {
    _Alignas(PROCESSOR_LINE_BYTES) struct bell bell;
    _Alignas(PROCESSOR_LINE_BYTES) struct seat seat;
    struct real_thread thread;
    struct workers *workers;
};

/* It must not move. */
struct workers {
    struct worker *all;
    uint32_t count;
    bool outnumber_cores;            /* so spinning would keep one of them from running */
    struct hwloc_topology *topology; /* or NULL */
    atomic_bool stopping;
    void (*help)(struct worker *helper);
};

/* A count of 0 makes one for each core. Their threads do not start yet. */
void workers_init(struct workers *workers, uint32_t count, enum synchro synchro);
/* Each helper calls `help`, which returns once it hears its bell and finds `stopping`. Ends the run if the system
 * refuses a thread. */
void workers_start(struct workers *workers, void (*help)(struct worker *helper));
void workers_destroy(struct workers *workers);

#endif
