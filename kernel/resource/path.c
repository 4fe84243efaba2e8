#include "kernel/resource/path.h"

#include "kernel/base/pool.h"

#include <math.h>

static const double YIELDING_WEIGHT = 1e-6;

void path_find_routes(struct network *network, uint64_t key)
{
    uint32_t from = key_source(key);
    uint32_t to = (uint32_t)key;
    network->out.links.count = 0;
    network->out.extra_latency = 0;
    network->back.links.count = 0;
    network->find_route(network->context, from, to, true, &network->out);
    if (network->model->cross_traffic > 0 && network->out.links.count > 0 &&
        !network->find_route(network->context, to, from, false, &network->back))
        network->back.links.count = 0;
}

static size_t path_bytes(size_t use_room)
{
    return sizeof(struct path) + use_room * sizeof(struct use);
}

struct path *path_create(struct network *network, uint64_t key, void (*end_flows)(struct event *due))
{
    size_t use_room = network->out.links.count + network->back.links.count;
    struct path *path = pool_alloc(path_bytes(use_room));
    *path = (struct path){.share.uses = path->uses,
                          .moving.due.fire = end_flows,
                          .network = network,
                          .use_room = (uint32_t)use_room,
                          .key = key};
    path_describe(path);
    return path;
}

void path_free(void *path)
{
    pool_free(path, path_bytes(((struct path *)path)->use_room));
}

static void load_links(struct variable *share, const struct route *route, double load)
{
    for (size_t i = 0; i < route->links.count; i++) {
        struct link *link = route->links.items[i];
        double alone = link->bandwidth.capacity / load;
        if (alone < share->cap)
            share->cap = alone;
        if (!link->fatpipe)
            variable_add_load(share, &link->bandwidth, load);
    }
}

void path_describe(struct path *path)
{
    const struct network *network = path->network;
    const struct network_model *model = network->model;
    path->latency = network->out.extra_latency;
    double penalty = path->latency;
    for (size_t i = 0; i < network->out.links.count; i++) {
        const struct link *link = network->out.links.items[i];
        path->latency += link->latency;
        penalty += link->latency + model->weight_bytes / link->bandwidth.capacity;
    }
    bool delayed = path->latency > 0;
    bool has_window = delayed && model->window > 0 && network->out.links.count > 0;
    variable_reset(&path->share, (path->key & PATH_YIELDS ? YIELDING_WEIGHT : 1) / (delayed ? penalty : 1),
                   has_window ? model->window / (2 * path->latency) : INFINITY);
    load_links(&path->share, &network->out, 1);
    load_links(&path->share, &network->back, model->cross_traffic);
}
