/* A torus: hosts on a grid whose rows are rings, with no switch. The first coordinate varies fastest.
 * In each dimension a host owns the cable to its successor, and sends on it upward. */
#include "kernel/base/text.h"
#include "kernel/platform/cluster.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The network model takes time in the square of a route's length, so rings are kept short. */
enum { DIMENSION_LIMIT = 24, RING_LIMIT = 4096 };

struct torus {
    struct cluster cluster;
    uint32_t dimensions;
    uint32_t sizes[DIMENSION_LIMIT], strides[DIMENSION_LIMIT];
};

static struct torus *torus_of(const struct cluster *cluster)
{
    return CONTAINER_OF(cluster, struct torus, cluster);
}

/* The shorter way round. A tie goes forward, except from the middle of the ring, as in SimGrid. */
static bool goes_forward(uint32_t from, uint32_t to, uint32_t size)
{
    uint32_t half = size / 2;
    return from < to ? to <= from + half : from > half && to + size <= from + half;
}

/* Moves along one dimension to the target's coordinate, and returns the host reached. */
static uint32_t cross_ring(struct torus *torus, uint32_t dimension, uint32_t host, uint32_t target,
                           struct route_search *search)
{
    uint32_t size = torus->sizes[dimension];
    uint32_t stride = torus->strides[dimension];
    uint32_t here = host / stride % size;
    uint32_t goal = target / stride % size;
    uint32_t origin = host - here * stride;
    bool forward = goes_forward(here, goal, size);
    while (here != goal) {
        here = (here + (forward ? 1 : size - 1)) % size;
        uint32_t next = origin + here * stride;
        uint64_t owner = forward ? host : next;
        cluster_cross_cable(&torus->cluster, owner * torus->dimensions + dimension,
                            forward ? DIRECTION_UP : DIRECTION_DOWN, search);
        cluster_cross_limiter(&torus->cluster, next, search);
        host = next;
    }
    return host;
}

static bool cross(const struct crossing *crossing, struct route_search *search)
{
    struct cluster *cluster = cluster_of(crossing->zone);
    struct torus *torus = torus_of(cluster);
    if (crossing->from == crossing->to && cluster_cross_loopback(cluster, search))
        return true;
    uint32_t host = crossing->from;
    cluster_cross_limiter(cluster, host, search);
    for (uint32_t dimension = 0; dimension < torus->dimensions; dimension++)
        host = cross_ring(torus, dimension, host, crossing->to, search);
    return true;
}

static uint64_t far_end(const struct torus *torus, uint64_t cable)
{
    uint64_t host = cable / torus->dimensions;
    uint64_t size = torus->sizes[cable % torus->dimensions];
    uint64_t stride = torus->strides[cable % torus->dimensions];
    return host / stride % size == size - 1 ? host - (size - 1) * stride : host + stride;
}

static char *name_cable(const struct cluster *cluster, struct cable cable)
{
    const struct torus *torus = torus_of(cluster);
    return xformat("%s_link_from_%" PRIu64 "_to_%" PRIu64, cluster->zone.name, cable.number / torus->dimensions,
                   far_end(torus, cable.number));
}

static bool guess_cable(const struct cluster *cluster, const uint64_t *numbers, struct cable *cable)
{
    const struct torus *torus = torus_of(cluster);
    for (uint32_t dimension = 0; dimension < torus->dimensions && numbers[1] < cluster->host_count; dimension++) {
        *cable = (struct cable){.number = numbers[1] * torus->dimensions + dimension};
        if (far_end(torus, cable->number) == numbers[0])
            return true;
    }
    return false;
}

static const char *read_sizes(struct torus *torus, char *list)
{
    uint64_t hosts = 1;
    while (list) {
        uint64_t size;
        if (torus->dimensions == DIMENSION_LIMIT || !text_to_count(strsep(&list, ","), RING_LIMIT, &size) || size == 0)
            return "does not describe a torus; write 1 to 24 sizes, each from 1 to 4096, like 4,4,2";
        torus->sizes[torus->dimensions] = (uint32_t)size;
        torus->strides[torus->dimensions++] = (uint32_t)hosts;
        hosts *= size;
        if (hosts > HOST_LIMIT)
            return "makes more than the limit of 2^24 hosts; lower the sizes";
    }
    torus->cluster.host_count = (uint32_t)hosts;
    torus->cluster.cable_count = hosts * torus->dimensions;
    return NULL;
}

static const char *shape(struct cluster *cluster, const char *parameters)
{
    char *copy = xstrdup(parameters);
    const char *problem = read_sizes(torus_of(cluster), copy);
    free(copy);
    return problem;
}

const struct topology torus_topology = {
    .kind = {.name = "TORUS", .bytes = sizeof(struct torus), .cross = cross, .release = cluster_release},
    .shape = shape,
    .name_cable = name_cable,
    .guess_cable = guess_cable,
};
