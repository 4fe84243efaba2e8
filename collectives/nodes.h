/* collectives/nodes.h: which ranks of a communicator share a host, or node.
 *
 * Nodes are numbered in the order of their first ranks, which are their leaders. A rank's position counts the lower
 * ranks of its node. A NULL map says that every rank has a node to itself. */
#ifndef COLLECTIVES_NODES_H
#define COLLECTIVES_NODES_H

#include <stdbool.h>
#include <stdint.h>

/* With one node there are no arrays. */
struct node_map {
    int count;
    bool consecutive;       /* the ranks of each node are */
    int *nodes, *positions; /* by rank */
    int *members;           /* the ranks, node after node */
    int *starts, *leaders;  /* by node; `starts` is the place in `members`, and has one more entry */
};

extern const struct node_map all_on_one_node;

/* O(size). The result may be NULL or `all_on_one_node`, which take no memory. */
const struct node_map *node_map_new(int size, uint32_t (*host_of)(const void *context, int rank), const void *context);
void node_map_free(const struct node_map *map);

static inline int node_of(const struct node_map *map, int rank)
{
    if (!map)
        return rank;
    return map->count == 1 ? 0 : map->nodes[rank];
}

static inline int node_position(const struct node_map *map, int rank)
{
    if (!map)
        return 0;
    return map->count == 1 ? rank : map->positions[rank];
}

static inline int node_leader(const struct node_map *map, int node)
{
    return map && map->count > 1 ? map->leaders[node] : node;
}

#endif
