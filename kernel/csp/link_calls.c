/* The public functions on links and routes. A csp_link is a struct link. All are errands, since a platform makes its
 * links on first use, and the network brings them up to date when asked. */
#include "kernel/csp/hosts.h"
#include "kernel/platform/details.h"
#include "kernel/platform/link_names.h"

struct link_errand {
    struct link *link;
    const char *text;
    double bandwidth, latency;
    bool on;
};

static int find_link(void *argument)
{
    struct link_errand *errand = argument;
    errand->link = platform_find_link(world.platform, errand->text);
    return CSP_OK;
}

csp_link *csp_link_named(const char *name)
{
    struct link_errand errand = {.text = name};
    if (world_has_platform(__func__) && world_check_pointer(__func__, "the name", name))
        world_errand(find_link, &errand);
    return (csp_link *)errand.link;
}

static struct link_errand ask(const char *call, csp_link *link, int (*question)(void *errand), const char *text)
{
    struct link_errand errand = {(struct link *)link, link ? text : NULL, NAN, NAN, false};
    if (world_check_pointer(call, "the link", link))
        world_errand(question, &errand);
    return errand;
}

static int read_name(void *argument)
{
    static struct map names;
    struct link_errand *errand = argument;
    if (!map_get(&names, (uintptr_t)errand->link))
        map_add(&names, (uintptr_t)errand->link, platform_link_name(world.platform, errand->link));
    errand->text = map_get(&names, (uintptr_t)errand->link);
    return CSP_OK;
}

const char *csp_link_name(csp_link *link)
{
    return ask(__func__, link, read_name, NULL).text;
}

static int read_property(void *argument)
{
    struct link_errand *errand = argument;
    const struct property *property =
        properties_find(platform_link_properties(world.platform, errand->link), errand->text);
    errand->text = property ? property->value : NULL;
    return CSP_OK;
}

const char *csp_link_property(csp_link *link, const char *key)
{
    return world_check_pointer(__func__, "the key", key) ? ask(__func__, link, read_property, key).text : NULL;
}

static int read_state(void *argument)
{
    struct link_errand *errand = argument;
    network_update_link(world.engine.network, errand->link);
    errand->bandwidth = errand->link->bandwidth.capacity;
    errand->latency = errand->link->latency;
    errand->on = network_link_is_on(world.engine.network, errand->link);
    return CSP_OK;
}

double csp_link_bandwidth(csp_link *link)
{
    return ask(__func__, link, read_state, NULL).bandwidth;
}

double csp_link_latency(csp_link *link)
{
    return ask(__func__, link, read_state, NULL).latency;
}

bool csp_link_is_on(csp_link *link)
{
    return ask(__func__, link, read_state, NULL).on;
}

static int set_state(void *argument)
{
    const struct link_errand *errand = argument;
    network_switch_link(world.engine.network, errand->link, errand->on);
    return CSP_OK;
}

csp_status csp_link_switch(csp_link *link, bool on)
{
    if (!world_check_pointer(__func__, "the link", link))
        return CSP_INVALID;
    return world_errand(set_state, &(struct link_errand){(struct link *)link, .on = on});
}

struct route_errand {
    csp_host from, to;
    csp_link **links;
    int room;
    double bandwidth, latency;
};

static int follow_route(void *argument)
{
    static struct route route;
    struct route_errand *errand = argument;
    route.links.count = 0;
    route.extra_latency = 0;
    if (!platform_route(world.platform, (uint32_t)errand->from, (uint32_t)errand->to, false, &route))
        return CSP_NOT_FOUND;
    errand->bandwidth = INFINITY;
    errand->latency = route.extra_latency;
    for (int i = 0; i < (int)route.links.count; i++) {
        struct link *link = route.links.items[i];
        network_update_link(world.engine.network, link);
        errand->bandwidth = fmin(errand->bandwidth, link->bandwidth.capacity);
        errand->latency += link->latency;
        if (i < errand->room)
            errand->links[i] = (csp_link *)link;
    }
    return (int)route.links.count;
}

static int ask_route(const char *call, struct route_errand *errand)
{
    errand->bandwidth = NAN;
    errand->latency = NAN;
    if (!host_check(call, errand->from) || !host_check(call, errand->to))
        return CSP_INVALID;
    return world_errand(follow_route, errand);
}

int csp_route(csp_host from, csp_host to, csp_link **links, int room)
{
    if (room > 0 && !world_check_pointer(__func__, "the array", links))
        return CSP_INVALID;
    return ask_route(__func__, &(struct route_errand){.from = from, .to = to, .links = links, .room = room});
}

double csp_route_latency(csp_host from, csp_host to)
{
    struct route_errand errand = {.from = from, .to = to};
    ask_route(__func__, &errand);
    return errand.latency;
}

double csp_route_bandwidth(csp_host from, csp_host to)
{
    struct route_errand errand = {.from = from, .to = to};
    ask_route(__func__, &errand);
    return errand.bandwidth;
}
