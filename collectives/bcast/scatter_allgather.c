/* A binomial scatter gives each rank a share of the buffer, and an allgather puts the shares together again.
 * The shares are bytes, because the ranks may describe the buffer with different datatypes. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/doubling.h"
#include "collectives/patterns/ring.h"
#include "collectives/patterns/tree.h"

static void scatter_then(struct schedule *schedule, const struct collective *collective, allgather_pattern *allgather)
{
    struct team team = team_from(collective, collective->root);
    team.skips_empty = true;
    struct span data = collective->in.first;
    struct span vector = bytes_for(schedule, collective, data);
    size_t share = (vector.count + (size_t)team.size - 1) / (size_t)team.size;
    struct subtree shares = {vector, {.count = team.size, .total = vector.count, .each = share}, team.me};
    bool in_scratch = !layout_is_packed(data.layout);

    if (in_scratch && team.me == 0)
        schedule_copy(schedule, data, vector);
    tree_scatter(schedule, &team, &shares);
    allgather(schedule, &team, &shares.parts, vector);
    if (in_scratch && team.me != 0)
        schedule_copy(schedule, vector, data);
}

void bcast_scatter_doubling(struct schedule *schedule, const struct collective *collective)
{
    scatter_then(schedule, collective, doubling_allgather);
}

void bcast_scatter_ring(struct schedule *schedule, const struct collective *collective)
{
    scatter_then(schedule, collective, ring_allgather);
}
