/* The public functions on hosts and zones. */
#include "kernel/csp/activity.h"
#include "kernel/csp/hosts.h"
#include "kernel/platform/details.h"

int csp_host_count(void)
{
    return world_has_platform(__func__) ? (int)platform_host_count(world.platform) : CSP_INVALID;
}

csp_host csp_host_named(const char *name)
{
    uint32_t host = 0;
    if (!world_has_platform(__func__) || !world_check_pointer(__func__, "the name", name))
        return CSP_INVALID;
    return platform_find_host(world.platform, name, &host) ? (csp_host)host : CSP_NOT_FOUND;
}

const char *csp_host_name(csp_host host)
{
    static struct map names;
    if (!host_check(__func__, host))
        return NULL;
    pthread_mutex_lock(&world.lock);
    char *name = map_get(&names, (uint64_t)host);
    if (!name) {
        name = platform_host_name(world.platform, (uint32_t)host);
        map_add(&names, (uint64_t)host, name);
    }
    pthread_mutex_unlock(&world.lock);
    return name;
}

const char *csp_host_property(csp_host host, const char *key)
{
    if (!host_check(__func__, host) || !world_check_pointer(__func__, "the key", key))
        return NULL;
    const struct property *property = platform_host_property(world.platform, (uint32_t)host, key);
    return property ? property->value : NULL;
}

const char *csp_zone_property(const char *zone, const char *key)
{
    if (!world_has_platform(__func__) || !world_check_pointer(__func__, "the zone", zone) ||
        !world_check_pointer(__func__, "the key", key))
        return NULL;
    const struct properties *properties = platform_zone_properties(world.platform, zone);
    const struct property *property = properties ? properties_find(properties, key) : NULL;
    return property ? property->value : NULL;
}

int csp_host_cores(csp_host host)
{
    return host_check(__func__, host) ? (int)platform_host_cores(world.platform, (uint32_t)host) : CSP_INVALID;
}

struct host_errand {
    csp_host host;
    double speed;
    bool on;
};

static int read_speed(void *argument)
{
    struct host_errand *errand = argument;
    struct cpu *cpu = host_cpu(errand->host);
    errand->speed = cpu->speed;
    if (cpu->variation && cpu->variation->speed.profile)
        errand->speed *= timeline_value(&cpu->variation->speed, world.engine.agenda.now);
    return CSP_OK;
}

double csp_host_speed(csp_host host)
{
    struct host_errand errand = {host, .speed = NAN};
    if (host_check(__func__, host))
        world_errand(read_speed, &errand);
    return errand.speed;
}

int csp_host_pstate_count(csp_host host)
{
    return host_check(__func__, host) ? (int)platform_host_pstates(world.platform, (uint32_t)host).count : CSP_INVALID;
}

static int set_speed(void *argument)
{
    const struct host_errand *errand = argument;
    cpu_set_speed(host_cpu(errand->host), errand->speed);
    return CSP_OK;
}

csp_status csp_host_set_pstate(csp_host host, int pstate)
{
    if (!host_check(__func__, host))
        return CSP_INVALID;
    struct pstates pstates = platform_host_pstates(world.platform, (uint32_t)host);
    if (pstate < 0 || (uint32_t)pstate >= pstates.count)
        return world_misuse(__func__, "the pstate is %d, but host '%s' has 0 to %u", pstate, csp_host_name(host),
                            pstates.count - 1);
    return world_errand(set_speed, &(struct host_errand){host, .speed = pstates.speeds[pstate]});
}

static int read_state(void *host)
{
    return host_is_on(*(const csp_host *)host);
}

bool csp_host_is_on(csp_host host)
{
    return host_check(__func__, host) && world_errand(read_state, &host);
}

static int set_state(void *argument)
{
    const struct host_errand *errand = argument;
    host_switch(errand->host, errand->on);
    return CSP_OK;
}

csp_status csp_host_switch(csp_host host, bool on)
{
    return host_check(__func__, host) ? world_errand(set_state, &(struct host_errand){host, .on = on}) : CSP_INVALID;
}

struct vigil {
    csp_activity activity;
    struct stake stake;
};
FITS_A_BLOCK(struct vigil);

static void see_return(struct stake *stake)
{
    activity_end(&CONTAINER_OF(stake, struct vigil, stake)->activity, CSP_OK);
}

static void start_vigil(csp_activity *activity)
{
    struct stake *stake = &((struct vigil *)activity)->stake;
    if (host_is_on(stake->host))
        activity_end(activity, CSP_OK);
    else if (!stake_await_return(stake))
        activity_end(activity, CSP_HOST_FAILED);
}

static void stop_vigil(csp_activity *activity, csp_status status)
{
    (void)status;
    stake_stop_awaiting(&((struct vigil *)activity)->stake);
}

static const char *awaited_host(const csp_activity *activity)
{
    return csp_host_name(((const struct vigil *)activity)->stake.host);
}

static const struct activity_kind VIGIL = {"awaits the return of host", start_vigil, stop_vigil,
                                           .subject = awaited_host};

csp_activity *csp_start_awaiting_host(csp_host host)
{
    if (!world_has_platform(__func__))
        return activity_without_platform();
    struct vigil *vigil = block_take(world_caller());
    activity_init(&vigil->activity, &VIGIL, world_caller());
    stake_init(&vigil->stake, see_return, host);
    return activity_launch(&vigil->activity, host_check(__func__, host));
}
