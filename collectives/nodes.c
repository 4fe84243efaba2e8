#include "collectives/nodes.h"

#include "kernel/base/map.h"
#include "kernel/base/memory.h"

#include <stdlib.h>

const struct node_map all_on_one_node = {.count = 1, .consecutive = true};

/* Fills `nodes`, and returns their number. */
static int number_nodes(int *nodes, int size, uint32_t (*host_of)(const void *, int), const void *context)
{
    struct map of_leaders = {0}; /* from a host to its leader's entry in `nodes` */
    int count = 0;
    for (int rank = 0; rank < size; rank++) {
        uint32_t host = host_of(context, rank);
        const int *known = map_get(&of_leaders, host);
        nodes[rank] = known ? *known : count++;
        if (!known)
            map_add(&of_leaders, host, &nodes[rank]);
    }
    map_clear(&of_leaders, NULL);
    return count;
}

static void list_members(struct node_map *map, int size)
{
    for (int rank = 0; rank < size; rank++)
        map->positions[rank] = map->starts[map->nodes[rank] + 1]++;
    for (int node = 0; node < map->count; node++)
        map->starts[node + 1] += map->starts[node];
    map->consecutive = true;
    for (int rank = 0; rank < size; rank++) {
        int place = map->starts[map->nodes[rank]] + map->positions[rank];
        map->members[place] = rank;
        map->consecutive &= place == rank;
        if (map->positions[rank] == 0)
            map->leaders[map->nodes[rank]] = rank;
    }
}

const struct node_map *node_map_new(int size, uint32_t (*host_of)(const void *context, int rank), const void *context)
{
    int *nodes = xcalloc((size_t)size, sizeof(int));
    int count = number_nodes(nodes, size, host_of, context);
    if (count == size || count == 1) {
        free(nodes);
        return count == size ? NULL : &all_on_one_node;
    }
    struct node_map *map = xmalloc(sizeof *map);
    *map = (struct node_map){.count = count,
                             .nodes = nodes,
                             .positions = xcalloc((size_t)size, sizeof(int)),
                             .members = xcalloc((size_t)size, sizeof(int)),
                             .starts = xcalloc((size_t)count + 1, sizeof(int)),
                             .leaders = xcalloc((size_t)count, sizeof(int))};
    list_members(map, size);
    return map;
}

void node_map_free(const struct node_map *map)
{
    if (!map || map == &all_on_one_node)
        return;
    free(map->nodes);
    free(map->positions);
    free(map->members);
    free(map->starts);
    free(map->leaders);
    free((void *)map);
}
