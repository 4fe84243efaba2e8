/* The buffer flows down a tree, whole or in segments. A rank posts a segment's sends to all its children at once. */
#include "collectives/patterns/pipeline.h"
#include "collectives/algorithms.h"
#include "collectives/bcast/bytes.h"

static void flow_down(struct schedule *schedule, const struct collective *collective, tree_shape *shape)
{
    struct team team = team_from(collective, collective->root);
    struct family family = shape(schedule, &team);
    size_t segment = collective->tuning.segment;
    bool is_cut = segment > 0 && segment < span_bytes(collective->in.first);
    struct span vector = is_cut ? bcast_open_bytes(schedule, collective) : collective->in.first;
    struct segmented segments = pipeline_cut(vector, segment);
    pipeline_down(schedule, &family, &segments, CHILDREN_AT_ONCE);
    if (is_cut)
        bcast_close_bytes(schedule, collective, vector);
}

void bcast_chains(struct schedule *schedule, const struct collective *collective)
{
    flow_down(schedule, collective, shape_chains);
}

void bcast_binary(struct schedule *schedule, const struct collective *collective)
{
    flow_down(schedule, collective, shape_binary);
}

void bcast_spread_binomial(struct schedule *schedule, const struct collective *collective)
{
    flow_down(schedule, collective, shape_spread_binomial);
}

void bcast_knomial(struct schedule *schedule, const struct collective *collective)
{
    flow_down(schedule, collective, shape_knomial);
}
