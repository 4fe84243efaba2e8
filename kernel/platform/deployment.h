/* kernel/platform/deployment.h: the <actor> elements of a file in SimGrid's format, as a plain list.
 * The file may hold a platform too, which is passed over. Names of hosts and functions are not checked here. */
#ifndef KERNEL_PLATFORM_DEPLOYMENT_H
#define KERNEL_PLATFORM_DEPLOYMENT_H

#include "kernel/base/arena.h"

struct actor_property {
    const char *key, *value;
};

struct deployed_actor {
    const char *host, *function;
    int argc;
    char **argv;                             /* the function's name, the arguments, and NULL */
    const struct actor_property *properties; /* each key once, with its first value */
    size_t property_count;
    double start_time; /* in seconds; 0 for at once */
    double kill_time;  /* after `start_time`; INFINITY for never */
    bool restart;      /* it starts again when its host comes back on */
    struct place place;
};

struct deployment {
    ARRAY_OF(struct deployed_actor) actors; /* in the order written, and at least one */
    struct arena memory;                    /* all that they point to */
};

/* Returns false after reporting an error, with nothing left to free. */
bool deployment_read(const char *path, struct deployment *deployment);
void deployment_free(struct deployment *deployment);

#endif
