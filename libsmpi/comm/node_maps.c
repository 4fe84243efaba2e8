#include "libsmpi/comm/node_maps.h"

#include "libsmpi/job/job.h"

#include <limits.h>

struct shared_map {
    uint64_t key;
    size_t references;
    const struct node_map *map;
};

enum spread { SPREAD_UNKNOWN, ON_OWN_HOSTS, ON_ONE_HOST, ON_SHARED_HOSTS };

static struct map shared_maps; /* by a hash of the members */

static enum spread find_spread(void)
{
    if (job.rank_capacity > job.worlds.items[0]->size)
        return ON_SHARED_HOSTS; /* a spawn may make it so */
    unsigned char *seen = xcalloc(platform_host_count(job.platform) / CHAR_BIT + 1, 1);
    uint32_t hosts = 0;
    for (uint32_t rank = 0; rank < job.rank_count; rank++) {
        uint32_t host = job.ranks[rank].host;
        unsigned char bit = (unsigned char)(1U << host % CHAR_BIT);
        hosts += !(seen[host / CHAR_BIT] & bit);
        seen[host / CHAR_BIT] |= bit;
    }
    free(seen);
    if (hosts == job.rank_count)
        return ON_OWN_HOSTS;
    return hosts == 1 ? ON_ONE_HOST : ON_SHARED_HOSTS;
}

static uint32_t host_in_group(const void *group, int rank)
{
    return job.ranks[group_world_rank(group, rank)].host;
}

static struct shared_map *share_map(struct group *group)
{
    uint64_t key = group_digest(group);
    struct shared_map *shared = map_get(&shared_maps, key);
    if (!shared) {
        shared = xmalloc(sizeof *shared);
        /* An evenly spaced group costs a rank O(1), so its map is kept: ranks that took turns to use one and free it
         * would each build the map again. */
        *shared = (struct shared_map){key, group->members ? 0 : 1, node_map_new(group->size, host_in_group, group)};
        map_add(&shared_maps, key, shared);
    }
    shared->references++;
    return shared;
}

const struct node_map *node_map_of(struct group *group)
{
    static enum spread spread;
    if (spread == SPREAD_UNKNOWN)
        spread = find_spread();
    if (spread == ON_OWN_HOSTS || group->size == 1)
        return NULL;
    if (spread == ON_ONE_HOST)
        return &all_on_one_node;
    if (!group->nodes)
        group->nodes = share_map(group);
    return group->nodes->map;
}

void node_map_release(struct group *group)
{
    struct shared_map *shared = group->nodes;
    if (!shared || --shared->references > 0)
        return;
    map_remove(&shared_maps, shared->key);
    node_map_free(shared->map);
    free(shared);
}
