/* A star: each host has one cable to the centre, where the backbone and the router are. */
#include "kernel/platform/cluster.h"

#include <inttypes.h>

static bool cross(const struct crossing *crossing, struct route_search *search)
{
    struct cluster *cluster = cluster_of(crossing->zone);
    bool to_itself = crossing->from == crossing->to;
    if (to_itself && cluster_cross_loopback(cluster, search))
        return true;
    if (crossing->from != CLUSTER_ROUTER) {
        cluster_cross_limiter(cluster, crossing->from, search);
        cluster_cross_cable(cluster, crossing->from, DIRECTION_UP, search);
    }
    route_add(search->route, link_bank_get(&cluster->backbone, 0));
    if (crossing->to == CLUSTER_ROUTER)
        return true;
    /* A link that was crossed on the way up does not count again. */
    if (!to_itself || cluster->sharing == SHARING_SPLIT_DUPLEX)
        cluster_cross_cable(cluster, crossing->to, DIRECTION_DOWN, search);
    if (!to_itself)
        cluster_cross_limiter(cluster, crossing->to, search);
    return true;
}

static char *name_cable(const struct cluster *cluster, struct cable cable)
{
    return xformat("%s_link_%" PRIu32, cluster->zone.name, radicals_at(cluster->radicals, (uint32_t)cable.number));
}

static bool guess_cable(const struct cluster *cluster, const uint64_t *numbers, struct cable *cable)
{
    uint32_t host = 0;
    bool found = cluster_find_radical(cluster, numbers[0], &host);
    *cable = (struct cable){.number = host};
    return found;
}

const struct topology flat_topology = {
    .kind = {.name = "FLAT", .bytes = sizeof(struct cluster), .cross = cross, .release = cluster_release},
    .name_cable = name_cable,
    .guess_cable = guess_cable,
};
