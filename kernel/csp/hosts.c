#include "kernel/csp/hosts.h"

#include "kernel/base/pool.h"
#include "kernel/engine/outage.h"

struct host {
    struct cpu *cpu;
    struct list stakes, returns;
    bool on, switched_off;
    struct host_watch *watch; /* NULL if it has no state profile */
};

struct host_watch {
    struct outage_watch outage;
    struct host *host;
};

static csp_host host_count;
static struct host **hosts; /* each NULL until it is used */
/* Until a host has been off, stakes go in one list and all known hosts are on. A message then touches no host. */
static bool one_has_been_off;
static struct list all_stakes = {&all_stakes, &all_stakes};
static uint64_t *known; /* a bit for each host that has been used */

void hosts_init(void)
{
    host_count = (csp_host)platform_host_count(world.platform);
    hosts = xcalloc((size_t)host_count, sizeof(struct host *));
    known = xcalloc((size_t)host_count / 64 + 1, sizeof *known);
}

bool host_check(const char *call, csp_host host)
{
    if (host >= 0 && host < host_count)
        return true;
    if (!world_has_platform(call))
        return false;
    if (host == CSP_NO_HOST)
        world_misuse(call, "it needs a host, and main and callbacks are on none");
    else if (host == CSP_NOT_FOUND)
        world_misuse(call, "the host is CSP_NOT_FOUND; check the name that was looked up");
    else
        world_misuse(call, "the host is %d, but the platform has hosts 0 to %d", host, host_count - 1);
    return false;
}

static struct stake *take_first(struct list *stakes)
{
    struct stake *stake = CONTAINER_OF(stakes->next, struct stake, node);
    stake_withdraw(stake);
    return stake;
}

static void update(struct host *host)
{
    bool on = !host->switched_off && (!host->watch || host->watch->outage.on);
    if (!list_is_empty(&host->returns) && host->watch)
        outage_await_return(&host->watch->outage);
    if (on == host->on)
        return;
    host->on = on;
    one_has_been_off = true;
    while (!list_is_empty(&all_stakes))
        stake_place(take_first(&all_stakes));
    for (struct list *stakes = on ? &host->returns : &host->stakes; !list_is_empty(stakes);) {
        struct stake *stake = take_first(stakes);
        stake->notify(stake);
    }
}

static void follow_profile(struct outage_watch *outage)
{
    update(CONTAINER_OF(outage, struct host_watch, outage)->host);
}

static struct host *host_of(csp_host number)
{
    if (hosts[number])
        return hosts[number];
    struct host *host = pool_alloc(sizeof *host);
    *host = (struct host){platform_host_cpu(world.platform, (uint32_t)number), .on = true};
    list_init(&host->stakes);
    list_init(&host->returns);
    hosts[number] = host;
    known[number / 64] |= (uint64_t)1 << number % 64;
    if (outage_is_possible(host->cpu)) {
        host->watch = xmalloc(sizeof *host->watch);
        host->watch->host = host;
        outage_watch_start(&host->watch->outage, &world.engine.agenda, host->cpu, follow_profile);
        update(host);
    }
    return host;
}

struct cpu *host_cpu(csp_host host)
{
    return host_of(host)->cpu;
}

bool host_is_on(csp_host host)
{
    return (!one_has_been_off && known[host / 64] >> host % 64 & 1) || host_of(host)->on;
}

void host_switch(csp_host host, bool on)
{
    host_of(host)->switched_off = !on;
    update(host_of(host));
}

void stake_place(struct stake *stake)
{
    list_append(one_has_been_off ? &hosts[stake->host]->stakes : &all_stakes, &stake->node);
}

bool stake_await_return(struct stake *stake)
{
    struct host *host = hosts[stake->host];
    if (host->watch && !host->watch->outage.on) {
        outage_await_return(&host->watch->outage);
        if (!host->watch->outage.awaited)
            return false;
    }
    list_append(&host->returns, &stake->node);
    return true;
}

void stake_stop_awaiting(struct stake *stake)
{
    struct host *host = hosts[stake->host];
    stake_withdraw(stake);
    if (host->watch && list_is_empty(&host->returns))
        outage_stop_awaiting(&host->watch->outage);
}
