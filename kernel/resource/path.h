/* kernel/resource/path.h: the inside of the network model. For this folder only.
 *
 * The flows between two hosts have the same links, weight and cap, hence the same rate. They form one path: one
 * variable of the solver and one convoy, however many they are. A path that falls idle is kept, as a cached route.
 * A route with a link that varies is different: each flow over it has a path of its own, which is not kept. */
#ifndef KERNEL_RESOURCE_PATH_H
#define KERNEL_RESOURCE_PATH_H

#include "kernel/base/map.h"
#include "kernel/resource/network.h"

/* A path's key is the pair of its hosts, with this bit if its flows yield. */
#define PATH_YIELDS ((uint64_t)1 << 63)

static inline uint32_t key_source(uint64_t key)
{
    return (uint32_t)((key & ~PATH_YIELDS) >> 32);
}

struct path {
    struct variable share;
    struct convoy moving; /* halted while it is in a lane */
    struct lane *lane;    /* of the link that pins it, or NULL */
    struct activity place;
    struct network *network;
    double latency;
    uint32_t flows; /* moving, or still in their latency */
    uint32_t use_room;
    uint64_t key;
    struct list idle_node;
    struct journey *journey; /* NULL unless a link varies */
    struct use uses[];
};

struct network {
    const struct network_model *model;
    struct agenda *agenda;
    route_finder *find_route;
    void *context;
    void (*on_failure)(struct flow *flow, struct link *link);
    struct maxmin solver;
    struct map paths;
    struct list idle_paths; /* oldest first */
    size_t idle_count;
    struct list journeys;   /* the paths that vary */
    struct list spent;      /* paths to be freed once the solver has let go of them */
    struct route out, back; /* of the path being described */
};

/* path.c */
/* Fills `out` and `back`. */
void path_find_routes(struct network *network, uint64_t key);
/* From `out` and `back`, with no flow. */
struct path *path_create(struct network *network, uint64_t key, void (*end_flows)(struct event *due));
/* Sets its latency, weight and cap from `out` and `back`. It must have no consumer in the solver. With no link, the cap
 * is infinite; with a link of no bandwidth, it is 0. */
void path_describe(struct path *path);
void path_free(void *path);

/* lane.c */
extern const struct maxmin_observer lane_observer;
void lane_remove(struct path *path);

/* This comes before any use of `moving`, or change of weight. Then recount the path, which places it again. */
static inline void path_leave_lane(struct path *path)
{
    if (path->lane)
        lane_remove(path);
}

/* varying_path.c */
/* Whether a link of `out` or `back` varies. Those that do are brought up to date. */
bool routes_vary(struct network *network);
/* For a new path, with its one flow. Returns a link that is off, or NULL. */
struct link *journey_start(struct path *path, struct flow *flow);
void journey_end(struct path *path);
/* For a flow that journey_start has found a dead link for. */
void journey_fail(struct event *latency);

/* network.c */
void network_fail_flow(struct network *network, struct flow *flow, struct link *link);
/* Fails the flows of the kept paths that cross a link, and forgets those paths. */
void network_forget_paths(struct network *network, struct link *link);

#endif
