/* A name is read by guessing the link from the numbers in it, and then checking that the guess has that very name.
 * So each topology spells its names in one place. */
#include "kernel/platform/cluster_links.h"

#include "kernel/platform/assembly.h"
#include "kernel/platform/cluster.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char *const HALVES[] = {[DIRECTION_UP] = "_UP", [DIRECTION_DOWN] = "_DOWN"};

/* A name to look for. */
struct wanted {
    const char *name;
    char *stem; /* without the ending of a half */
    int half;   /* a direction, or -1 */
    uint64_t numbers[CABLE_NAME_NUMBERS];
};

static struct cluster *cluster_at(const struct platform *platform, size_t position)
{
    return cluster_of(platform->names.families.items[position]->first.point.zone);
}

/* As in SimGrid, switches count down from twice the hosts. Those that would then meet a host count up from there. */
static uint64_t swap_node_and_label(const struct cluster *cluster, uint64_t node)
{
    uint64_t hosts = cluster->host_count;
    return node >= hosts && node < 2 * hosts ? 3 * hosts - 1 - node : node;
}

static char *name_limiter(const struct cluster *cluster, uint64_t node)
{
    bool flat = topology_of(cluster) == &flat_topology;
    uint64_t label = flat ? radicals_at(cluster->radicals, (uint32_t)node) : swap_node_and_label(cluster, node);
    return xformat("%s_link_%" PRIu64 "_limiter", cluster->zone.name, label);
}

static char *name_half(const struct cluster *cluster, size_t bank, uint64_t index)
{
    const struct topology *topology = topology_of(cluster);
    if (cluster->sharing != SHARING_SPLIT_DUPLEX)
        return topology->name_cable(cluster, (struct cable){bank, index});
    char *stem = topology->name_cable(cluster, (struct cable){bank, index / 2});
    char *name = xformat("%s%s", stem, HALVES[index % 2]);
    free(stem);
    return name;
}

static char *name_in_cluster(struct cluster *cluster, const struct link *link)
{
    uint64_t index;
    for (size_t bank = 0; bank < CABLE_BANKS; bank++)
        if (link_bank_locate(cluster_cables(cluster, bank), link, &index))
            return name_half(cluster, bank, index);
    if (link_bank_locate(&cluster->limiters, link, &index))
        return name_limiter(cluster, index);
    if (link_bank_locate(&cluster->backbone, link, &index))
        return xformat("%s_backbone", cluster->zone.name);
    if (link_bank_locate(&cluster->loopback, link, &index))
        return xformat("%s_loopback", cluster->zone.name);
    return NULL;
}

char *name_cluster_link(const struct platform *platform, const struct link *link)
{
    char *name = NULL;
    for (size_t i = 0; i < platform->names.families.count && !name; i++)
        name = name_in_cluster(cluster_at(platform, i), link);
    return name;
}

static struct wanted take_apart(const char *name)
{
    struct wanted wanted = {.name = name, .stem = xstrdup(name), .half = -1};
    char *ending = strrchr(wanted.stem, '_');
    for (int half = DIRECTION_UP; ending && half <= DIRECTION_DOWN; half++) {
        if (strcmp(ending, HALVES[half]) == 0) {
            wanted.half = half;
            *ending = '\0';
        }
    }
    size_t found = 0;
    for (size_t i = strlen(name); i-- > 0 && found < CABLE_NAME_NUMBERS;)
        if (isdigit((unsigned char)name[i]) && (i == 0 || !isdigit((unsigned char)name[i - 1])))
            wanted.numbers[found++] = strtoull(name + i, NULL, 10);
    return wanted;
}

/* Frees `guess`. */
static bool is_right(char *guess, const char *name)
{
    bool right = strcmp(guess, name) == 0;
    free(guess);
    return right;
}

static struct link *find_cable(struct cluster *cluster, const struct wanted *wanted, bool fatpipe, bool *split)
{
    const struct topology *topology = topology_of(cluster);
    bool halved = cluster->sharing == SHARING_SPLIT_DUPLEX;
    struct cable cable;
    if ((wanted->half >= 0 && !halved) || !topology->guess_cable(cluster, wanted->numbers, &cable) ||
        !is_right(topology->name_cable(cluster, cable), wanted->stem))
        return NULL;
    struct link_bank *bank = cluster_cables(cluster, cable.bank);
    bank->fatpipe = cluster->sharing == SHARING_FATPIPE && fatpipe;
    /* The two halves of a cable are neighbours in their bank. */
    *split = halved && wanted->half < 0;
    return link_bank_get(bank, halved ? 2 * cable.number + (wanted->half == DIRECTION_DOWN) : cable.number);
}

/* `rest` is what follows the cluster's id in the name. */
static struct link *find_fitting(struct cluster *cluster, const struct wanted *wanted, const char *rest)
{
    uint64_t label = wanted->numbers[0];
    uint32_t host = 0;
    bool is_radical = cluster_find_radical(cluster, label, &host);
    if (strcmp(rest, "_backbone") == 0 && topology_of(cluster) == &flat_topology)
        return link_bank_get(&cluster->backbone, 0);
    if (strcmp(rest, "_loopback") == 0 || (is_radical && is_right(xformat("_link_%" PRIu64 "_loopback", label), rest)))
        return link_bank_get(&cluster->loopback, 0);
    bool flat = topology_of(cluster) == &flat_topology;
    uint64_t node = flat ? host : swap_node_and_label(cluster, label);
    if (node < cluster->host_count + cluster->switch_count && is_right(name_limiter(cluster, node), wanted->name))
        return link_bank_get(&cluster->limiters, node);
    return NULL;
}

struct link *find_cluster_link(const struct platform *platform, const char *name, bool *split)
{
    struct wanted wanted = take_apart(name);
    struct link *link = NULL;
    *split = false;
    for (size_t i = 0; i < platform->names.families.count && !link; i++) {
        struct cluster *cluster = cluster_at(platform, i);
        size_t id_length = strlen(cluster->zone.name);
        bool has_id = strncmp(name, cluster->zone.name, id_length) == 0;
        if (has_id)
            link = find_fitting(cluster, &wanted, name + id_length);
        /* Only the cables of a topology with switches are not named after their cluster. */
        if (!link && (has_id || cluster->switch_count > 0))
            link = find_cable(cluster, &wanted, platform->config->cluster_fatpipe, split);
    }
    free(wanted.stem);
    return link;
}
