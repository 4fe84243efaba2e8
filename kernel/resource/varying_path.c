/* Flows over links that change. A link has an event for its next change only while a flow crosses it, so idle links
 * cost nothing, and a periodic profile does not keep a finished run alive. */
#include "kernel/resource/path.h"

#include "kernel/base/pool.h"

#include <math.h>

struct crossing {
    struct list node; /* among those of the link, if it varies */
    struct link *link;
    struct path *path;
};

/* What it takes to describe a path again. Its crossings are those of the way out, then those of the way back. */
struct journey {
    struct flow *flow;
    struct link *dead_link;
    double extra_latency, ceiling;
    uint32_t out_count;
    struct crossing crossings[];
};

static size_t journey_bytes(const struct path *path)
{
    return sizeof(struct journey) + path->use_room * sizeof(struct crossing);
}

static struct crossing *crossing_at(struct list *node)
{
    return CONTAINER_OF(node, struct crossing, node);
}

static void read_timelines(struct link_variation *variation, double date)
{
    variation->link->bandwidth.capacity = timeline_value(&variation->bandwidth, date);
    variation->link->latency = timeline_value(&variation->latency, date);
    variation->off = variation->switched_off || timeline_value(&variation->state, date) <= 0;
    variation->change_date =
        fmin(timeline_next_change(&variation->bandwidth, date),
             fmin(timeline_next_change(&variation->latency, date), timeline_next_change(&variation->state, date)));
    /* Flows that can never move again are a deadlock, however long the profiles go on. */
    if (variation->link->bandwidth.capacity == 0 && !timeline_may_rise(&variation->bandwidth))
        variation->change_date = INFINITY;
}

void network_update_link(struct network *network, struct link *link)
{
    if (link->variation && list_is_empty(&link->variation->crossings))
        read_timelines(link->variation, network->agenda->now + network->agenda->precision);
}

bool network_link_is_on(struct network *network, struct link *link)
{
    network_update_link(network, link);
    return !link->variation || !link->variation->off;
}

static bool route_varies(struct network *network, const struct route *route)
{
    bool varies = false;
    for (size_t i = 0; i < route->links.count; i++) {
        varies |= route->links.items[i]->variation != NULL;
        network_update_link(network, route->links.items[i]);
    }
    return varies;
}

bool routes_vary(struct network *network)
{
    bool out_varies = route_varies(network, &network->out);
    return route_varies(network, &network->back) || out_varies;
}

static void fail_crossings(struct link_variation *variation)
{
    while (!list_is_empty(&variation->crossings))
        network_fail_flow(variation->network, crossing_at(variation->crossings.next)->path->journey->flow,
                          variation->link);
}

static void describe_again(struct path *path)
{
    struct network *network = path->network;
    const struct journey *journey = path->journey;
    path_leave_lane(path);
    maxmin_set_count(&network->solver, &path->share, 0);
    network->out.links.count = 0;
    network->out.extra_latency = journey->extra_latency;
    network->back.links.count = 0;
    for (uint32_t i = 0; i < path->use_room; i++)
        route_add(i < journey->out_count ? &network->out : &network->back, journey->crossings[i].link);
    path_describe(path);
    path->share.cap = fmin(path->share.cap, journey->ceiling);
    if (path->moving.count > 0 && path->share.cap > 0)
        maxmin_set_count(&network->solver, &path->share, 1);
    else if (path->moving.count > 0)
        convoy_set_rate(&path->moving, network->agenda, 0);
}

static void await_change(struct link_variation *variation)
{
    if (variation->change_date < INFINITY)
        agenda_schedule(variation->network->agenda, &variation->change, variation->change_date);
}

static void change(struct event *event)
{
    struct link_variation *variation = CONTAINER_OF(event, struct link_variation, change);
    read_timelines(variation, variation->change_date);
    if (variation->off) {
        fail_crossings(variation);
        return;
    }
    for (struct list *node = variation->crossings.next; node != &variation->crossings; node = node->next)
        describe_again(crossing_at(node)->path);
    await_change(variation);
}

static void watch(struct crossing *crossing)
{
    struct link_variation *variation = crossing->link->variation;
    if (list_is_empty(&variation->crossings)) {
        variation->network = crossing->path->network;
        variation->change.fire = change;
        await_change(variation);
    }
    list_append(&variation->crossings, &crossing->node);
}

struct link *journey_start(struct path *path, struct flow *flow)
{
    struct network *network = path->network;
    uint32_t out_count = (uint32_t)network->out.links.count;
    struct journey *journey = pool_alloc(journey_bytes(path));
    *journey = (struct journey){flow, NULL, network->out.extra_latency, INFINITY, out_count};
    path->journey = journey;
    for (uint32_t i = 0; i < path->use_room; i++) {
        struct link *link = i < out_count ? network->out.links.items[i] : network->back.links.items[i - out_count];
        journey->crossings[i] = (struct crossing){.link = link, .path = path};
        if (i < out_count && network->model->keeps_first_bandwidth && link->bandwidth.capacity > 0)
            journey->ceiling = fmin(journey->ceiling, link->bandwidth.capacity);
        if (link->variation && link->variation->off && !journey->dead_link)
            journey->dead_link = link;
        if (link->variation)
            watch(&journey->crossings[i]);
    }
    list_append(&network->journeys, &path->idle_node);
    return journey->dead_link;
}

void journey_end(struct path *path)
{
    for (struct crossing *crossing = path->journey->crossings; crossing < path->journey->crossings + path->use_room;
         crossing++) {
        if (!crossing->node.next)
            continue;
        list_remove(&crossing->node);
        if (list_is_empty(&crossing->link->variation->crossings))
            agenda_cancel(path->network->agenda, &crossing->link->variation->change);
    }
    pool_free(path->journey, journey_bytes(path));
    path->journey = NULL;
    list_remove(&path->idle_node);
    list_append(&path->network->spent, &path->idle_node);
}

void journey_fail(struct event *latency)
{
    struct flow *flow = CONTAINER_OF(latency, struct flow, latency);
    network_fail_flow(flow->path->network, flow, flow->path->journey->dead_link);
}

/* The flows that vary for another link's sake have not been watching this one. */
static void watch_from_journeys(struct network *network, const struct link *link)
{
    for (struct list *node = network->journeys.next; node != &network->journeys; node = node->next) {
        struct path *path = CONTAINER_OF(node, struct path, idle_node);
        for (uint32_t i = 0; i < path->use_room; i++)
            if (path->journey->crossings[i].link == link)
                watch(&path->journey->crossings[i]);
    }
}

void network_switch_link(struct network *network, struct link *link, bool on)
{
    bool was_steady = !link->variation;
    if (on && was_steady)
        return;
    struct link_variation *variation = link_variation_of(link);
    variation->switched_off = !on;
    variation->off = !on;
    if (was_steady) {
        variation->change_date = INFINITY;
        watch_from_journeys(network, link);
        network_forget_paths(network, link);
    }
    if (!on)
        fail_crossings(variation);
}

const struct link *network_stalled_link(const struct network *network)
{
    for (struct list *node = network->journeys.next; node != &network->journeys; node = node->next) {
        const struct path *path = CONTAINER_OF(node, struct path, idle_node);
        for (uint32_t i = 0; i < path->use_room; i++)
            if (path->journey->crossings[i].link->bandwidth.capacity == 0)
                return path->journey->crossings[i].link;
    }
    return NULL;
}
