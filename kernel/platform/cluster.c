#include "kernel/platform/cluster.h"

#include "kernel/base/text.h"

#include <string.h>

bool cluster_read_count(char **rest, const char *separator, uint64_t maximum, uint64_t *count)
{
    return *rest && text_to_count(strsep(rest, separator), maximum, count) && *count > 0;
}

bool cluster_find_radical(const struct cluster *cluster, uint64_t radical, uint32_t *host)
{
    return radical <= UINT32_MAX && radicals_find(cluster->radicals, (uint32_t)radical, host);
}

void cluster_cross_cable_of(struct cluster *cluster, struct link_bank *cables, uint64_t cable, enum direction direction,
                            struct route_search *search)
{
    uint64_t index = cluster->sharing == SHARING_SPLIT_DUPLEX ? 2 * cable + direction : cable;
    cables->fatpipe = cluster->sharing == SHARING_FATPIPE && search->config->cluster_fatpipe;
    route_add(search->route, link_bank_get(cables, index));
}

void cluster_cross_cable(struct cluster *cluster, uint64_t cable, enum direction direction, struct route_search *search)
{
    cluster_cross_cable_of(cluster, &cluster->cables, cable, direction, search);
}

void cluster_cross_limiter(struct cluster *cluster, uint64_t node, struct route_search *search)
{
    route_add(search->route, link_bank_get(&cluster->limiters, node));
}

bool cluster_cross_loopback(struct cluster *cluster, struct route_search *search)
{
    struct link *loopback = link_bank_get(&cluster->loopback, 0);
    if (!loopback && search->config->cluster_loopback)
        loopback = search->loopback;
    route_add(search->route, loopback);
    return loopback != NULL;
}

void cluster_release(struct zone *zone)
{
    struct cluster *cluster = cluster_of(zone);
    for (size_t bank = 0; bank < CABLE_BANKS; bank++)
        link_bank_clear(cluster_cables(cluster, bank));
    link_bank_clear(&cluster->limiters);
    link_bank_clear(&cluster->backbone);
    link_bank_clear(&cluster->loopback);
}
