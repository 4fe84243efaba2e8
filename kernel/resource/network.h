/* kernel/resource/network.h: the flow model. docs/models.md has its equations.
 * A flow first waits for its route's latency, then moves its bytes at its max-min share of the links. */
#ifndef KERNEL_RESOURCE_NETWORK_H
#define KERNEL_RESOURCE_NETWORK_H

#include "kernel/base/segments.h"
#include "kernel/resource/convoy.h"
#include "kernel/resource/link.h"

struct network_model {
    struct segments latency_factors, bandwidth_factors;
    struct segments added_latency; /* in seconds, between two hosts */
    /* Within a host, each that is not empty replaces the route's latency, or the factors on bandwidth. */
    struct segments local_latency, local_bandwidth_factors;
    double window;              /* TCP's, in bytes; 0 for none */
    double weight_bytes;        /* what a link's bandwidth adds to a flow's penalty */
    double cross_traffic;       /* the share of its rate by which a flow loads the route back; 0 for none */
    double tolerance;           /* the share by which a rate may be off: see maxmin.h */
    bool keeps_first_bandwidth; /* a flow never goes faster than its route could when it started */
    bool constant;              /* a flow lasts its factor on latency, in seconds, and crosses no link */
};

/* Appends the links between two hosts, known by number. If there is no route it returns false, or, when the route
 * is `required`, ends the run with an error. */
typedef bool route_finder(void *context, uint32_t source, uint32_t destination, bool required, struct route *route);

/* It lies inside its owner, which sets `activity.finish` and must live until that is called. */
struct flow {
    struct activity activity;
    struct event latency;
    struct path *path;
    double work;
};

/* The model and the agenda stay the caller's, and must outlive the network. */
struct network *network_create(const struct network_model *model, struct agenda *agenda, route_finder *find_route,
                               void *context);
void network_destroy(struct network *network);

/* Needs bytes > 0. */
void network_start(struct network *network, struct flow *flow, uint32_t source, uint32_t destination, double bytes);

/* What the model makes of a transfer. Work is in bytes of a link's bandwidth. */
struct quote {
    double delay, work;
    double line_work;      /* at the factor of the largest transfers */
    double line_bandwidth; /* of the first link that can be shared */
    double latency, rate;  /* of the route, with no factor; and of a flow that has it to itself */
};
struct quote network_quote(struct network *network, uint32_t source, uint32_t destination, double bytes);

struct launch {
    uint32_t source, destination;
    double delay, work;
    bool yields; /* it takes only the bandwidth that the flows which do not yield leave */
};
/* Like network_start, for a caller that has amended a quote. */
void network_launch(struct network *network, struct flow *flow, struct launch launch);
/* Ends the yielding of a flow that is past its delay. */
void network_promote(struct network *network, struct flow *flow);

/* Ends a flow that is under way, without finishing it. */
void network_cancel(struct network *network, struct flow *flow);

/* A flow that crosses a link that is off, on its way out or with its acknowledgements, ends in `handler` instead of
 * finishing. That is never called from inside network_start. */
void network_on_failure(struct network *network, void (*handler)(struct flow *flow, struct link *link));
/* A link is on when both this and its profile say so. */
void network_switch_link(struct network *network, struct link *link, bool on);
bool network_link_is_on(struct network *network, struct link *link);
/* Brings the link's bandwidth and latency up to date. */
void network_update_link(struct network *network, struct link *link);
/* A link of no bandwidth that a flow is waiting on, or NULL. */
const struct link *network_stalled_link(const struct network *network);

/* Shares the links anew among the flows. Call it before the clock moves. */
void network_settle(struct network *network);

#endif
