/* A dragonfly: groups of chassis of routers of hosts, with minimal routing.
 * Cables join the routers of a chassis, the routers in the same slot across a group, and each pair of groups.
 * The cable from a group to group g starts at slot g of its first chassis. */
#include "kernel/platform/cluster.h"

#include <stdlib.h>
#include <string.h>

/* The coordinates of a router. */
enum axis { GROUP, CHASSIS, SLOT, AXES };

struct dragonfly {
    struct cluster cluster;
    uint64_t sizes[AXES], hosts_per_router;
    struct link_bank cables[AXES];
};

struct walk {
    struct dragonfly *fly;
    uint64_t at[AXES];
    struct route_search *search;
};

static struct dragonfly *dragonfly_of(struct cluster *cluster)
{
    return CONTAINER_OF(cluster, struct dragonfly, cluster);
}

static void locate(const struct dragonfly *fly, uint32_t host, uint64_t *router)
{
    uint64_t rest = host / fly->hosts_per_router;
    for (int axis = SLOT; axis >= GROUP; axis--) {
        router[axis] = rest % fly->sizes[axis];
        rest /= fly->sizes[axis];
    }
}

static uint64_t current_router(const struct walk *walk)
{
    const uint64_t *sizes = walk->fly->sizes;
    return (walk->at[GROUP] * sizes[CHASSIS] + walk->at[CHASSIS]) * sizes[SLOT] + walk->at[SLOT];
}

static void cross_router(const struct walk *walk)
{
    struct cluster *cluster = &walk->fly->cluster;
    cluster_cross_limiter(cluster, cluster->host_count + current_router(walk), walk->search);
}

/* A cable is known by its lower router, which sends on it upward, and by the coordinate of its other end. */
static void move(struct walk *walk, enum axis axis, uint64_t goal)
{
    uint64_t start = walk->at[axis];
    if (start == goal)
        return;
    uint64_t left = current_router(walk);
    walk->at[axis] = goal;
    if (axis == GROUP)
        walk->at[SLOT] = start;
    struct dragonfly *fly = walk->fly;
    bool upward = start < goal;
    uint64_t cable = upward ? left * fly->sizes[axis] + goal : current_router(walk) * fly->sizes[axis] + start;
    cluster_cross_cable_of(&fly->cluster, &fly->cables[axis], cable, upward ? DIRECTION_UP : DIRECTION_DOWN,
                           walk->search);
    cross_router(walk);
}

static bool cross(const struct crossing *crossing, struct route_search *search)
{
    struct cluster *cluster = cluster_of(crossing->zone);
    if (crossing->from == crossing->to && cluster_cross_loopback(cluster, search))
        return true;
    struct walk walk = {.fly = dragonfly_of(cluster), .search = search};
    uint64_t goal[AXES];
    locate(walk.fly, crossing->from, walk.at);
    locate(walk.fly, crossing->to, goal);
    cluster_cross_limiter(cluster, crossing->from, search);
    cluster_cross_cable(cluster, crossing->from, DIRECTION_UP, search);
    cross_router(&walk);
    if (walk.at[GROUP] != goal[GROUP]) {
        move(&walk, SLOT, goal[GROUP]);
        move(&walk, CHASSIS, 0);
        move(&walk, GROUP, goal[GROUP]);
    }
    move(&walk, SLOT, goal[SLOT]);
    move(&walk, CHASSIS, goal[CHASSIS]);
    cluster_cross_cable(cluster, crossing->to, DIRECTION_DOWN, search);
    cluster_cross_limiter(cluster, crossing->to, search);
    return true;
}

static bool read_counts(struct dragonfly *fly, char *text)
{
    for (int axis = GROUP; axis < AXES; axis++) {
        uint64_t width;
        if (!cluster_read_count(&text, ",", HOST_LIMIT, &fly->sizes[axis]) ||
            !cluster_read_count(&text, ";", UINT32_MAX, &width))
            return false;
        fly->cables[axis].bandwidth = (double)width * fly->cluster.cables.bandwidth;
        fly->cables[axis].latency = fly->cluster.cables.latency;
    }
    return cluster_read_count(&text, ";", HOST_LIMIT, &fly->hosts_per_router) && !text;
}

static const char *shape(struct cluster *cluster, const char *parameters)
{
    struct dragonfly *fly = dragonfly_of(cluster);
    char *copy = xstrdup(parameters);
    bool readable = read_counts(fly, copy);
    free(copy);
    if (!readable)
        return "does not describe a dragonfly; write groups,links;chassis,links;routers,links;hosts, all above 0, "
               "like 3,4;4,3;5,1;2";
    if (fly->sizes[GROUP] > fly->sizes[SLOT])
        return "has more groups than routers in a chassis; give a chassis one router for each group";
    uint64_t hosts = fly->hosts_per_router;
    for (int axis = GROUP; axis < AXES; axis++) {
        hosts *= fly->sizes[axis];
        if (hosts > HOST_LIMIT)
            return "makes more than the limit of 2^24 hosts; lower the counts";
    }
    cluster->host_count = (uint32_t)hosts;
    return NULL;
}

static void release(struct zone *zone)
{
    for (int axis = GROUP; axis < AXES; axis++)
        link_bank_clear(&dragonfly_of(cluster_of(zone))->cables[axis]);
    cluster_release(zone);
}

const struct topology dragonfly_topology = {
    .kind = {.name = "DRAGONFLY", .bytes = sizeof(struct dragonfly), .cross = cross, .release = release},
    .shape = shape,
};
