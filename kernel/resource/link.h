/* kernel/resource/link.h: links, and routes made of them. */
#ifndef KERNEL_RESOURCE_LINK_H
#define KERNEL_RESOURCE_LINK_H

#include "kernel/base/agenda.h"
#include "kernel/resource/timeline.h"
#include "kernel/sharing/maxmin.h"

struct link {
    struct constraint bandwidth;      /* in byte/s */
    double latency;                   /* in seconds */
    bool fatpipe;                     /* every flow may use the whole bandwidth */
    struct link_variation *variation; /* NULL if it has no profile, and has never been switched off */
};

/* The network brings a link up to date when a flow meets it, and follows its changes only while flows cross it. */
struct link_variation {
    struct link *link;
    struct timeline bandwidth, latency, state;
    bool switched_off, off;
    struct list crossings;
    struct event change;
    double change_date;
    struct network *network;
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
    link->variation = NULL;
}

/* Makes it follow a profile of bandwidth, latency or state, which replaces any of that kind and must outlive the link.
 * A NULL profile does nothing. The link must not move afterwards. `seed` sets its draws apart from other resources'. */
void link_follow(struct link *link, const struct profile *profile, uint64_t seed);
/* Makes one if the link has none. */
struct link_variation *link_variation_of(struct link *link);
/* Frees what those two made. */
void link_destroy(struct link *link);

/* A link that is absent (NULL) is skipped. */
static inline void route_add(struct route *route, struct link *link)
{
    if (link)
        ARRAY_PUSH(route->links, link);
}

#endif
