#include "kernel/resource/path.h"

#include <math.h>
#include <stdlib.h>

enum { IDLE_PATH_LIMIT = 1 << 15 };

struct network *network_create(const struct network_model *model, struct agenda *agenda, route_finder *find_route,
                               void *context)
{
    struct network *network = xmalloc(sizeof *network);
    *network = (struct network){.model = model, .agenda = agenda, .find_route = find_route, .context = context};
    maxmin_init(&network->solver, model->tolerance, lane_observer);
    list_init(&network->idle_paths);
    list_init(&network->journeys);
    list_init(&network->spent);
    return network;
}

static struct path *first_path(const struct list *paths)
{
    return CONTAINER_OF(paths->next, struct path, idle_node);
}

static void free_spent_paths(struct network *network)
{
    while (!list_is_empty(&network->spent)) {
        struct path *path = first_path(&network->spent);
        list_remove(&path->idle_node);
        path_free(path);
    }
}

void network_destroy(struct network *network)
{
    while (!list_is_empty(&network->journeys))
        journey_end(first_path(&network->journeys));
    free_spent_paths(network);
    map_clear(&network->paths, path_free);
    maxmin_destroy(&network->solver);
    free(network->out.links.items);
    free(network->back.links.items);
    free(network);
}

void network_on_failure(struct network *network, void (*handler)(struct flow *flow, struct link *link))
{
    network->on_failure = handler;
}

static void lose_flows(struct path *path, uint32_t count)
{
    struct network *network = path->network;
    path->flows -= count;
    if (path->journey) {
        journey_end(path);
    } else if (path->flows == 0) {
        list_append(&network->idle_paths, &path->idle_node);
        network->idle_count++;
    }
}

static void leave_idle_list(struct network *network, struct path *path)
{
    list_remove(&path->idle_node);
    network->idle_count--;
}

static void end_flows(struct event *event)
{
    struct path *path = CONTAINER_OF(event, struct path, moving.due);
    struct network *network = path->network;
    uint32_t were_moving = path->moving.count;
    struct activity *finished = convoy_take_finished(&path->moving, network->agenda);
    maxmin_set_count(&network->solver, &path->share, path->moving.count);
    lose_flows(path, were_moving - path->moving.count);
    activities_finish(finished);
}

static void finish_without_links(struct event *latency)
{
    struct flow *flow = CONTAINER_OF(latency, struct flow, latency);
    if (flow->path)
        lose_flows(flow->path, 1);
    flow->activity.finish(&flow->activity);
}

static void start_moving(struct event *latency)
{
    struct flow *flow = CONTAINER_OF(latency, struct flow, latency);
    struct path *path = flow->path;
    path_leave_lane(path);
    convoy_add(&path->moving, path->network->agenda, &flow->activity, flow->work);
    if (path->share.cap > 0)
        maxmin_set_count(&path->network->solver, &path->share, path->moving.count);
}

/* Returns false if the flow meets a link that is off. */
static bool find_path(struct network *network, struct flow *flow, uint64_t key)
{
    flow->path = map_get(&network->paths, key);
    if (flow->path) {
        if (flow->path->flows++ == 0)
            leave_idle_list(network, flow->path);
        return true;
    }
    path_find_routes(network, key);
    bool varies = routes_vary(network);
    flow->path = path_create(network, key, end_flows);
    flow->path->flows = 1;
    if (varies)
        return !journey_start(flow->path, flow);
    map_add(&network->paths, key, flow->path);
    return true;
}

static bool is_local(const struct path *path)
{
    return key_source(path->key) == (uint32_t)path->key;
}

static inline double delay_on(const struct path *path, double bytes)
{
    const struct network_model *model = path->network->model;
    if (model->local_latency.count > 0 && is_local(path))
        return segments_cost(&model->local_latency, bytes);
    double delay = segments_factor(&model->latency_factors, bytes) * path->latency;
    return model->added_latency.count > 0 && !is_local(path) ? delay + segments_cost(&model->added_latency, bytes)
                                                             : delay;
}

static inline const struct segments *bandwidth_factors_on(const struct path *path)
{
    const struct network_model *model = path->network->model;
    return model->local_bandwidth_factors.count > 0 && is_local(path) ? &model->local_bandwidth_factors
                                                                      : &model->bandwidth_factors;
}

/* Returns false if the flow will fail. Under the Constant model it gets no path. */
static inline bool prepare(struct network *network, struct flow *flow, uint64_t key)
{
    flow->path = NULL;
    bool is_open = network->model->constant || find_path(network, flow, key);
    bool has_links = flow->path && flow->path->use_room > 0;
    flow->latency = (struct event){.fire = !is_open ? journey_fail : has_links ? start_moving : finish_without_links};
    return is_open;
}

void network_start(struct network *network, struct flow *flow, uint32_t source, uint32_t destination, double bytes)
{
    double delay = 0;
    if (!prepare(network, flow, map_pair(source, destination))) {
        flow->work = 0;
    } else if (flow->path) {
        flow->work = bytes / segments_factor(bandwidth_factors_on(flow->path), bytes);
        delay = delay_on(flow->path, bytes);
    } else {
        delay = segments_factor(&network->model->latency_factors, bytes);
    }
    agenda_schedule(network->agenda, &flow->latency, network->agenda->now + delay);
}

void network_launch(struct network *network, struct flow *flow, struct launch launch)
{
    bool is_open =
        prepare(network, flow, map_pair(launch.source, launch.destination) | (launch.yields ? PATH_YIELDS : 0));
    flow->work = launch.work;
    agenda_schedule(network->agenda, &flow->latency, network->agenda->now + (is_open ? launch.delay : 0));
}

void network_promote(struct network *network, struct flow *flow)
{
    if (flow->latency.fire != start_moving)
        return;
    struct path *path = flow->path;
    if (!flow->latency.position)
        path_leave_lane(path);
    double work =
        flow->latency.position ? flow->work : convoy_work_left(&path->moving, network->agenda, &flow->activity);
    struct launch launch = {key_source(path->key), (uint32_t)path->key, 0, work, false};
    network_cancel(network, flow);
    network_launch(network, flow, launch);
}

/* It lasts until the network is next settled. */
static const struct path *look_at_path(struct network *network, uint64_t key)
{
    struct path *path = map_get(&network->paths, key);
    if (path)
        return path;
    path_find_routes(network, key);
    bool varies = routes_vary(network);
    path = path_create(network, key, end_flows);
    if (varies) {
        list_append(&network->spent, &path->idle_node);
    } else {
        map_add(&network->paths, key, path);
        lose_flows(path, 0);
    }
    return path;
}

struct quote network_quote(struct network *network, uint32_t source, uint32_t destination, double bytes)
{
    if (network->model->constant)
        return (struct quote){
            segments_factor(&network->model->latency_factors, bytes), bytes, bytes, INFINITY, 0, INFINITY};
    const struct path *path = look_at_path(network, map_pair(source, destination));
    const struct segments *factors = bandwidth_factors_on(path);
    struct quote quote = {.delay = delay_on(path, bytes),
                          .work = bytes / segments_factor(factors, bytes),
                          .line_work = bytes / (factors->count > 0 ? factors->items[factors->count - 1].constant : 1),
                          .line_bandwidth = path->share.use_count > 0 ? path->uses[0].constraint->capacity : INFINITY,
                          .latency = path->latency,
                          .rate = path->share.cap};
    for (const struct use *use = path->uses; use < path->uses + path->share.use_count; use++)
        if (use->constraint->capacity < quote.rate * use->load)
            quote.rate = use->constraint->capacity / use->load;
    return quote;
}

void network_cancel(struct network *network, struct flow *flow)
{
    struct path *path = flow->path;
    if (flow->latency.position == 0 && flow->latency.fire == start_moving) {
        path_leave_lane(path);
        convoy_remove(&path->moving, network->agenda, &flow->activity);
        maxmin_set_count(&network->solver, &path->share, path->moving.count);
    }
    agenda_cancel(network->agenda, &flow->latency);
    if (path)
        lose_flows(path, 1);
}

static bool route_has(const struct route *route, const struct link *link)
{
    for (size_t i = 0; i < route->links.count; i++)
        if (route->links.items[i] == link)
            return true;
    return false;
}

void network_fail_flow(struct network *network, struct flow *flow, struct link *link)
{
    network_cancel(network, flow);
    network->on_failure(flow, link);
}

typedef ARRAY_OF(struct flow *) flow_array;

/* A flow that is still in its latency, on a path that is no longer kept. */
static void collect_if_forgotten(struct event *event, void *flows)
{
    struct flow *flow = CONTAINER_OF(event, struct flow, latency);
    if (event->fire == start_moving && !flow->path->journey && !map_get(&flow->path->network->paths, flow->path->key))
        ARRAY_PUSH(*(flow_array *)flows, flow);
}

/* A steady link does not know its flows, so that they cost less. This search is made once for each link. */
void network_forget_paths(struct network *network, struct link *link)
{
    ARRAY_OF(struct path *) paths = {0};
    for (const struct map_slot *slot = network->paths.slots; slot < network->paths.slots + network->paths.capacity;
         slot++) {
        if (!slot->value)
            continue;
        path_find_routes(network, slot->key);
        if (route_has(&network->out, link) || route_has(&network->back, link))
            ARRAY_PUSH(paths, slot->value);
    }
    for (size_t i = 0; i < paths.count; i++)
        map_remove(&network->paths, paths.items[i]->key);

    flow_array waiting = {0};
    agenda_visit(network->agenda, collect_if_forgotten, &waiting);
    for (size_t i = 0; i < waiting.count; i++)
        network_fail_flow(network, waiting.items[i], link);
    for (size_t i = 0; i < paths.count; i++) {
        struct path *path = paths.items[i];
        while (path->moving.first)
            network_fail_flow(network, CONTAINER_OF(path->moving.first, struct flow, activity), link);
        leave_idle_list(network, path);
        list_append(&network->spent, &path->idle_node);
    }
    free(waiting.items);
    free(paths.items);
}

void network_settle(struct network *network)
{
    if (maxmin_has_changes(&network->solver))
        maxmin_solve(&network->solver);
    free_spent_paths(network);
    while (network->idle_count > IDLE_PATH_LIMIT) {
        struct path *oldest = first_path(&network->idle_paths);
        leave_idle_list(network, oldest);
        map_remove(&network->paths, oldest->key);
        path_free(oldest);
    }
}
