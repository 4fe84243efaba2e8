/* A dragonfly: groups of chassis of routers of hosts, with minimal routing.
 * Cables join the routers of a chassis, the routers in the same slot across a group, and each pair of groups.
 * The cable from a group to group g starts at slot g of its first chassis. */
#include "kernel/platform/cluster.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The coordinates of a router. Each has a bank of trunks. */
enum axis { GROUP, CHASSIS, SLOT, AXES };

struct dragonfly {
    struct cluster cluster;
    uint64_t sizes[AXES], hosts_per_router;
    uint64_t first_serials[AXES]; /* in the names of cables, which count those of hosts first, then from SLOT out */
};

struct walk {
    struct dragonfly *fly;
    uint64_t at[AXES];
    struct route_search *search;
};

static struct dragonfly *dragonfly_of(const struct cluster *cluster)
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

static uint64_t number_router(const struct dragonfly *fly, const uint64_t *at)
{
    return (at[GROUP] * fly->sizes[CHASSIS] + at[CHASSIS]) * fly->sizes[SLOT] + at[SLOT];
}

static uint64_t current_router(const struct walk *walk)
{
    return number_router(walk->fly, walk->at);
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
    cluster_cross_cable_of(&fly->cluster, &fly->cluster.trunks[axis], cable, upward ? DIRECTION_UP : DIRECTION_DOWN,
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

static uint64_t count_pairs(uint64_t size)
{
    return size * (size - 1) / 2;
}

/* Among the pairs of numbers below `size`, in dictionary order. Needs low < high. */
static uint64_t rank_pair(uint64_t low, uint64_t high, uint64_t size)
{
    return count_pairs(size) - count_pairs(size - low) + high - low - 1;
}

static char *name_trunk(const struct dragonfly *fly, enum axis axis, uint64_t cable)
{
    const uint64_t *sizes = fly->sizes;
    uint64_t router = cable / sizes[axis];
    uint64_t far = cable % sizes[axis];
    uint64_t at[AXES];
    locate(fly, (uint32_t)(router * fly->hosts_per_router), at);
    uint64_t first = fly->cluster.earlier_cables + fly->first_serials[axis];
    uint64_t pair = rank_pair(at[axis], far, sizes[axis]);
    if (axis == SLOT)
        return xformat("green_link_in_chassis_%" PRIu64 "_between_routers_%" PRIu64 "_and_%" PRIu64 "_%" PRIu64,
                       at[CHASSIS], at[SLOT], far, first + router / sizes[SLOT] * count_pairs(sizes[SLOT]) + pair);
    if (axis == CHASSIS)
        return xformat("black_link_in_group_%" PRIu64 "_between_chassis_%" PRIu64 "_and_%" PRIu64 "_blade_%" PRIu64
                       "_%" PRIu64,
                       at[GROUP], at[CHASSIS], far, at[SLOT],
                       first + (at[GROUP] * count_pairs(sizes[CHASSIS]) + pair) * sizes[SLOT] + at[SLOT]);
    return xformat("blue_link_between_group_%" PRIu64 "_and_%" PRIu64 "_routers_%" PRIu64 "_and_%" PRIu64 "_%" PRIu64,
                   at[GROUP], far, router, far * sizes[CHASSIS] * sizes[SLOT] + at[GROUP], first + pair);
}

static char *name_cable(const struct cluster *cluster, struct cable cable)
{
    const struct dragonfly *fly = dragonfly_of(cluster);
    if (cable.bank > 0)
        return name_trunk(fly, (enum axis)(cable.bank - 1), cable.number);
    return xformat("local_link_from_router_%" PRIu64 "_to_node_%" PRIu64 "_%" PRIu64,
                   cable.number / fly->hosts_per_router, cable.number % fly->hosts_per_router,
                   cluster->earlier_cables + cable.number);
}

/* The trunk from a router along an axis, if there is one. */
static bool find_trunk(const struct dragonfly *fly, const uint64_t *at, enum axis axis, uint64_t far,
                       struct cable *cable)
{
    const uint64_t *sizes = fly->sizes;
    *cable = (struct cable){1 + axis, number_router(fly, at) * sizes[axis] + far};
    return at[GROUP] < sizes[GROUP] && at[CHASSIS] < sizes[CHASSIS] && at[SLOT] < sizes[SLOT] && at[axis] < far &&
           far < sizes[axis];
}

static bool guess_cable(const struct cluster *cluster, const uint64_t *numbers, struct cable *cable)
{
    const struct dragonfly *fly = dragonfly_of(cluster);
    uint64_t serial = numbers[0] - cluster->earlier_cables;
    if (serial >= fly->first_serials[GROUP])
        return find_trunk(fly, (uint64_t[]){numbers[4], 0, numbers[3]}, GROUP, numbers[3], cable);
    if (serial >= fly->first_serials[CHASSIS])
        return find_trunk(fly, (uint64_t[]){numbers[4], numbers[3], numbers[1]}, CHASSIS, numbers[2], cable);
    if (serial >= fly->first_serials[SLOT]) {
        uint64_t group = (serial - fly->first_serials[SLOT]) / count_pairs(fly->sizes[SLOT]) / fly->sizes[CHASSIS];
        return find_trunk(fly, (uint64_t[]){group, numbers[3], numbers[2]}, SLOT, numbers[1], cable);
    }
    *cable = (struct cable){.number = serial};
    return true;
}

static bool read_counts(struct dragonfly *fly, char *text)
{
    for (int axis = GROUP; axis < AXES; axis++) {
        uint64_t width;
        if (!cluster_read_count(&text, ",", HOST_LIMIT, &fly->sizes[axis]) ||
            !cluster_read_count(&text, ";", UINT32_MAX, &width))
            return false;
        fly->cluster.trunks[axis].bandwidth = (double)width * fly->cluster.cables.bandwidth;
        fly->cluster.trunks[axis].latency = fly->cluster.cables.latency;
    }
    return cluster_read_count(&text, ";", HOST_LIMIT, &fly->hosts_per_router) && !text;
}

static void count_parts(struct dragonfly *fly)
{
    struct cluster *cluster = &fly->cluster;
    const uint64_t *sizes = fly->sizes;
    cluster->switch_count = cluster->host_count / fly->hosts_per_router;
    fly->first_serials[SLOT] = cluster->host_count;
    fly->first_serials[CHASSIS] = fly->first_serials[SLOT] + sizes[GROUP] * sizes[CHASSIS] * count_pairs(sizes[SLOT]);
    fly->first_serials[GROUP] = fly->first_serials[CHASSIS] + sizes[GROUP] * count_pairs(sizes[CHASSIS]) * sizes[SLOT];
    cluster->cable_count = fly->first_serials[GROUP] + count_pairs(sizes[GROUP]);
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
    count_parts(fly);
    return NULL;
}

const struct topology dragonfly_topology = {
    .kind = {.name = "DRAGONFLY", .bytes = sizeof(struct dragonfly), .cross = cross, .release = cluster_release},
    .shape = shape,
    .name_cable = name_cable,
    .guess_cable = guess_cable,
};
