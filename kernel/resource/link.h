/* kernel/resource/link.h: links, and routes made of them. */
#ifndef KERNEL_RESOURCE_LINK_H
#define KERNEL_RESOURCE_LINK_H

#include "kernel/sharing/maxmin.h"

struct link {
    struct constraint bandwidth; /* in byte/s */
    double latency;              /* in seconds */
    bool fatpipe;                /* every flow may use the whole bandwidth */
};

/* The links from a source to a destination, in order. */
struct route {
    ARRAY_OF(struct link *) links;
    double extra_latency; /* in seconds, beyond that of the links */
};

static inline void link_init(struct link *link, double bandwidth, double latency, bool fatpipe)
{
    constraint_init(&link->bandwidth, bandwidth);
    link->latency = latency;
    link->fatpipe = fatpipe;
}

/* A link that is absent (NULL) is skipped. */
static inline void route_add(struct route *route, struct link *link)
{
    if (link)
        ARRAY_PUSH(route->links, link);
}

#endif
