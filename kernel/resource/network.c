/* The flows between two hosts have the same links, weight and cap, hence the same rate. They form one path: one
 * variable of the solver and one convoy, however many they are. A path that falls idle is kept, as a cached route. */
#include "kernel/resource/network.h"

#include "kernel/base/map.h"
#include "kernel/base/pool.h"

#include <math.h>

enum { IDLE_PATH_LIMIT = 1 << 15 };

/* Acknowledgements load the route back by this share of a flow's rate. */
static const double CROSS_TRAFFIC = 0.05;

struct path {
    struct variable share;
    struct convoy moving;
    struct network *network;
    double latency;
    uint32_t flows; /* moving, or still in their latency */
    uint32_t use_room;
    uint64_t key;
    struct list idle_node;
    struct use uses[];
};

struct network {
    const struct network_model *model;
    struct agenda *agenda;
    route_finder *find_route;
    void *context;
    struct maxmin solver;
    struct map paths;
    struct list idle_paths; /* oldest first */
    size_t idle_count;
    struct route forward, backward;
};

struct network *network_create(const struct network_model *model, struct agenda *agenda, route_finder *find_route,
                               void *context)
{
    struct network *network = xmalloc(sizeof *network);
    *network = (struct network){.model = model, .agenda = agenda, .find_route = find_route, .context = context};
    list_init(&network->idle_paths);
    return network;
}

static size_t path_bytes(size_t use_room)
{
    return sizeof(struct path) + use_room * sizeof(struct use);
}

static void free_path(void *path)
{
    pool_free(path, path_bytes(((struct path *)path)->use_room));
}

void network_destroy(struct network *network)
{
    map_clear(&network->paths, free_path);
    maxmin_destroy(&network->solver);
    free(network->forward.links.items);
    free(network->backward.links.items);
    free(network);
}

static void end_flows(struct event *event)
{
    struct path *path = CONTAINER_OF(event, struct path, moving.due);
    struct network *network = path->network;
    struct activity *finished = convoy_take_finished(&path->moving, network->agenda);
    path->flows -= path->share.count - path->moving.count;
    maxmin_set_count(&network->solver, &path->share, path->moving.count);
    if (path->flows == 0) {
        list_append(&network->idle_paths, &path->idle_node);
        network->idle_count++;
    }
    activities_finish(finished);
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

static void describe_path(struct path *path, const struct network *network)
{
    const struct network_model *model = network->model;
    path->latency = network->forward.extra_latency;
    double penalty = path->latency;
    for (size_t i = 0; i < network->forward.links.count; i++) {
        const struct link *link = network->forward.links.items[i];
        path->latency += link->latency;
        penalty += link->latency + model->weight_bytes / link->bandwidth.capacity;
    }
    bool delayed = path->latency > 0;
    double window_cap = delayed && model->window > 0 ? model->window / (2 * path->latency) : INFINITY;
    variable_init(&path->share, delayed ? 1 / penalty : 1, window_cap, path->uses);
    load_links(&path->share, &network->forward, 1);
    load_links(&path->share, &network->backward, CROSS_TRAFFIC);
}

static struct path *create_path(struct network *network, uint32_t from, uint32_t to)
{
    network->forward.links.count = 0;
    network->forward.extra_latency = 0;
    network->backward.links.count = 0;
    network->find_route(network->context, from, to, true, &network->forward);
    if (network->model->cross_traffic && !network->find_route(network->context, to, from, false, &network->backward))
        network->backward.links.count = 0;

    size_t use_room = network->forward.links.count + network->backward.links.count;
    struct path *path = pool_alloc(path_bytes(use_room));
    *path = (struct path){
        .moving.due.fire = end_flows, .network = network, .use_room = (uint32_t)use_room, .key = map_pair(from, to)};
    describe_path(path, network);
    map_add(&network->paths, path->key, path);
    return path;
}

static void leave_idle_list(struct network *network, struct path *path)
{
    list_remove(&path->idle_node);
    network->idle_count--;
}

static void start_moving(struct event *latency)
{
    struct flow *flow = CONTAINER_OF(latency, struct flow, latency);
    struct path *path = flow->path;
    convoy_add(&path->moving, path->network->agenda, &flow->activity, flow->work);
    maxmin_set_count(&path->network->solver, &path->share, path->moving.count);
}

void network_start(struct network *network, struct flow *flow, uint32_t source, uint32_t destination, double bytes)
{
    struct path *path = map_get(&network->paths, map_pair(source, destination));
    if (!path)
        path = create_path(network, source, destination);
    else if (path->flows == 0)
        leave_idle_list(network, path);
    path->flows++;

    flow->path = path;
    flow->work = bytes / segments_factor(&network->model->bandwidth_factors, bytes);
    flow->latency = (struct event){.fire = start_moving};
    double delay = path->latency * segments_factor(&network->model->latency_factors, bytes);
    agenda_schedule(network->agenda, &flow->latency, network->agenda->now + delay);
}

static void apply_rate(struct variable *share)
{
    struct path *path = CONTAINER_OF(share, struct path, share);
    convoy_set_rate(&path->moving, path->network->agenda, share->rate);
}

void network_settle(struct network *network)
{
    if (maxmin_has_changes(&network->solver))
        maxmin_solve(&network->solver, apply_rate);
    while (network->idle_count > IDLE_PATH_LIMIT) {
        struct path *oldest = CONTAINER_OF(network->idle_paths.next, struct path, idle_node);
        leave_idle_list(network, oldest);
        map_remove(&network->paths, oldest->key);
        free_path(oldest);
    }
}
