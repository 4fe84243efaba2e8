/* The names of a flat cluster's links, for routes that use them: ID_backbone, and ID_link_N with its endings. */
#include "kernel/platform/reader.h"

#include <stdlib.h>
#include <string.h>

/* What follows `start` in the text, or NULL. */
static const char *after(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0 ? text + strlen(start) : NULL;
}

static struct link *find_host_link(struct cluster *cluster, uint32_t host, const char *ending, bool *split)
{
    if (strcmp(ending, "_limiter") == 0)
        return link_bank_get(&cluster->limiters, host);
    if (strcmp(ending, "_loopback") == 0)
        return link_bank_get(&cluster->loopback, 0);
    if (cluster->sharing != SHARING_SPLIT_DUPLEX)
        return *ending ? NULL : link_bank_get(&cluster->cables, host);
    /* The two halves of a cable are neighbours in their bank. */
    *split = !*ending;
    bool down = strcmp(ending, "_DOWN") == 0;
    bool known = *split || down || strcmp(ending, "_UP") == 0;
    return known ? link_bank_get(&cluster->cables, 2 * (uint64_t)host + down) : NULL;
}

static struct link *find_in_cluster(const struct platform *platform, const struct name_family *family, const char *rest,
                                    bool *split)
{
    struct cluster *cluster = cluster_of(family->first.point.zone);
    if (strcmp(rest, "_backbone") == 0)
        return link_bank_get(&cluster->backbone, 0);
    const char *digits = after(rest, "_link_");
    if (!digits || strspn(digits, "0123456789") == 0)
        return NULL;
    char *ending;
    unsigned long long radical = strtoull(digits, &ending, 10);
    uint32_t host;
    if (radical > UINT32_MAX || !radicals_find(&family->radicals, (uint32_t)radical, &host))
        return NULL;
    cluster->cables.fatpipe = cluster->sharing == SHARING_FATPIPE && platform->config->cluster_fatpipe;
    return find_host_link(cluster, host, ending, split);
}

struct link *find_cluster_link(const struct platform *platform, const char *name, bool *split)
{
    struct link *link = NULL;
    for (size_t i = 0; i < platform->names.families.count && !link; i++) {
        const struct name_family *family = platform->names.families.items[i];
        const struct zone *zone = family->first.point.zone;
        const char *rest = after(name, zone->name);
        *split = false;
        if (rest && zone->kind == &flat_topology.kind)
            link = find_in_cluster(platform, family, rest, split);
    }
    return link;
}
