/* A binomial scatter gives each rank a share of the buffer, and an allgather puts the shares together again. */
#include "collectives/algorithms.h"
#include "collectives/bcast/bytes.h"
#include "collectives/patterns/doubling.h"
#include "collectives/patterns/ring.h"
#include "collectives/patterns/tree.h"

static void scatter_then(struct schedule *schedule, const struct collective *collective, allgather_pattern *allgather)
{
    struct team team = team_from(collective, collective->root);
    struct team sparse = team;
    sparse.skips_empty = true;
    struct span vector = bcast_open_bytes(schedule, collective);
    size_t share = (vector.count + (size_t)team.size - 1) / (size_t)team.size;
    struct subtree shares = {vector, {.count = team.size, .total = vector.count, .each = share}, team.me};
    tree_scatter(schedule, &sparse, &shares);
    allgather(schedule, &team, &shares.parts, vector);
    bcast_close_bytes(schedule, collective, vector);
}

void bcast_scatter_doubling(struct schedule *schedule, const struct collective *collective)
{
    scatter_then(schedule, collective, doubling_allgather);
}

void bcast_scatter_ring(struct schedule *schedule, const struct collective *collective)
{
    scatter_then(schedule, collective, ring_allgather);
}
