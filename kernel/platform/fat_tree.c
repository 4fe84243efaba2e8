/* A fat tree, with hosts at level 0 and switches above, routed by destination ("D-mod-k").
 *
 * The nodes of a level that have the same hosts below them form a group. So a node is known by its level, by any
 * host below it, and by its seat in the group. Choosing parent q from seat s leads to seat s + q * (seats so far). */
#include "kernel/platform/cluster.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { LEVEL_LIMIT = 16 };
static const double CABLE_LIMIT = 0x1p40; /* between two levels */

struct level {
    uint64_t siblings, parents, parallel; /* between this level and the next: m, w and p */
    uint64_t hosts_below, seats;          /* of each group */
    uint64_t first_node, first_cable;
};

struct fat_tree {
    struct cluster cluster;
    struct level levels[LEVEL_LIMIT + 1];
};

static struct fat_tree *tree_of(const struct cluster *cluster)
{
    return CONTAINER_OF(cluster, struct fat_tree, cluster);
}

static uint64_t node_in_level(const struct level *level, uint32_t host, uint64_t seat)
{
    return host / level->hosts_below * level->seats + seat;
}

/* A node's ports upward are numbered parent + parents * (which of the parallel cables). */
static uint64_t cable_above(const struct level *level, uint64_t node, uint64_t port)
{
    return level->first_cable + node * level->parents * level->parallel + port;
}

static bool cross(const struct crossing *crossing, struct route_search *search)
{
    struct cluster *cluster = cluster_of(crossing->zone);
    if (crossing->from == crossing->to && cluster_cross_loopback(cluster, search))
        return true;
    const struct level *bottom = tree_of(cluster)->levels;
    const struct level *level = bottom;
    uint64_t seat = 0;
    /* As in SimGrid, the positions that choose ports count on from one tree of a file to the next. */
    cluster_cross_limiter(cluster, crossing->from, search);
    do {
        uint64_t port = (cluster->earlier_hosts + crossing->to) / level->seats % (level->parents * level->parallel);
        uint64_t cable = cable_above(level, node_in_level(level, crossing->from, seat), port);
        cluster_cross_cable(cluster, cable, DIRECTION_UP, search);
        seat += port % level->parents * level->seats;
        level++;
        cluster_cross_limiter(cluster, level->first_node + node_in_level(level, crossing->from, seat), search);
    } while (crossing->from / level->hosts_below != crossing->to / level->hosts_below);

    while (level > bottom) {
        level--;
        uint64_t parallel_cable = (cluster->earlier_hosts + crossing->from) % level->parallel;
        uint64_t port = seat / level->seats + level->parents * parallel_cable;
        seat %= level->seats;
        uint64_t node = node_in_level(level, crossing->to, seat);
        cluster_cross_cable(cluster, cable_above(level, node, port), DIRECTION_DOWN, search);
        cluster_cross_limiter(cluster, level->first_node + node, search);
    }
    return true;
}

/* Needs cable < cable_count. */
static const struct level *level_below(const struct cluster *cluster, uint64_t cable)
{
    const struct level *level = tree_of(cluster)->levels;
    while (cable >= level[1].first_cable)
        level++;
    return level;
}

/* In SimGrid's names, switches count down from twice the hosts, even past 0. */
static int64_t node_label(const struct cluster *cluster, uint64_t node)
{
    int64_t hosts = cluster->host_count;
    return (int64_t)node < hosts ? (int64_t)node : 3 * hosts - 1 - (int64_t)node;
}

/* A cable's serial number differs from ours in that the parallel cables to one parent come together. */
static char *name_cable(const struct cluster *cluster, struct cable cable)
{
    const struct level *level = level_below(cluster, cable.number);
    uint64_t ports = level->parents * level->parallel;
    uint64_t node = (cable.number - level->first_cable) / ports;
    uint64_t port = (cable.number - level->first_cable) % ports;
    uint64_t parent = port % level->parents;
    uint32_t host_below = (uint32_t)(node / level->seats * level->hosts_below);
    uint64_t upper = node_in_level(level + 1, host_below, node % level->seats + parent * level->seats);
    uint64_t serial = cable_above(level, node, parent * level->parallel + port / level->parents);
    return xformat("link_from_%" PRId64 "_%" PRId64 "_%" PRIu64, node_label(cluster, level->first_node + node),
                   node_label(cluster, level[1].first_node + upper), cluster->earlier_cables + serial);
}

static bool guess_cable(const struct cluster *cluster, const uint64_t *numbers, struct cable *cable)
{
    uint64_t serial = numbers[0] - cluster->earlier_cables;
    if (serial >= cluster->cable_count)
        return false;
    const struct level *level = level_below(cluster, serial);
    uint64_t rank = (serial - level->first_cable) % (level->parents * level->parallel);
    *cable = (struct cable){.number = serial - rank + rank / level->parallel + rank % level->parallel * level->parents};
    return true;
}

static bool read_levels(char *text, struct level *levels, uint64_t *height)
{
    if (!cluster_read_count(&text, ";", LEVEL_LIMIT, height))
        return false;
    char *siblings = strsep(&text, ";");
    char *parents = strsep(&text, ";");
    char *parallel = strsep(&text, ";");
    for (struct level *level = levels; level < levels + *height; level++) {
        if (!cluster_read_count(&siblings, ",", UINT32_MAX, &level->siblings) ||
            !cluster_read_count(&parents, ",", UINT32_MAX, &level->parents) ||
            !cluster_read_count(&parallel, ",", UINT32_MAX, &level->parallel))
            return false;
    }
    return !text && !siblings && !parents && !parallel;
}

static const char *count_hosts(struct fat_tree *tree, uint64_t height)
{
    tree->levels[0].hosts_below = 1;
    for (struct level *level = tree->levels; level < tree->levels + height; level++) {
        level[1].hosts_below = level->hosts_below * level->siblings;
        if (level[1].hosts_below > HOST_LIMIT)
            return "makes more than the limit of 2^24 hosts; lower the numbers of children";
    }
    tree->cluster.host_count = (uint32_t)tree->levels[height].hosts_below;
    return NULL;
}

static const char *number_nodes_and_cables(struct fat_tree *tree, uint64_t height)
{
    tree->levels[0].seats = 1;
    for (struct level *level = tree->levels; level < tree->levels + height; level++) {
        uint64_t nodes = tree->cluster.host_count / level->hosts_below * level->seats;
        if ((double)nodes * (double)level->parents * (double)level->parallel > CABLE_LIMIT)
            return "makes more than the limit of 2^40 links between two levels; lower the numbers of parents";
        level[1].seats = level->seats * level->parents;
        level[1].first_node = level->first_node + nodes;
        level[1].first_cable = cable_above(level, nodes, 0);
    }
    const struct level *top = &tree->levels[height];
    tree->cluster.switch_count = top->first_node + top->seats - tree->cluster.host_count;
    tree->cluster.cable_count = top->first_cable;
    return NULL;
}

static const char *shape(struct cluster *cluster, const char *parameters)
{
    struct fat_tree *tree = tree_of(cluster);
    uint64_t height;
    char *copy = xstrdup(parameters);
    bool readable = read_levels(copy, tree->levels, &height);
    free(copy);
    if (!readable)
        return "does not describe a fat tree; write levels;children;parents;links, with 1 to 16 levels and in each "
               "list one number above 0 for each level, like 2;4,4;1,2;1,2";
    const char *problem = count_hosts(tree, height);
    return problem ? problem : number_nodes_and_cables(tree, height);
}

const struct topology fat_tree_topology = {
    .kind = {.name = "FAT_TREE", .bytes = sizeof(struct fat_tree), .cross = cross, .release = cluster_release},
    .shape = shape,
    .name_cable = name_cable,
    .guess_cable = guess_cable,
};
