/* libsmpi/comm/node_maps.h: which ranks of a group share a host.
 * Ranks often each hold a group of their own with the same members, and all of those have one map. */
#ifndef LIBSMPI_COMM_NODE_MAPS_H
#define LIBSMPI_COMM_NODE_MAPS_H

#include "collectives/nodes.h"
#include "libsmpi/comm/group.h"

/* It lasts as long as the group. No map is made if the job has one host, or a host for each rank. */
const struct node_map *node_map_of(struct group *group);
/* For a group that is being freed. */
void node_map_release(struct group *group);

#endif
