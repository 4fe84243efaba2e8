/* The operands flow up a tree, whole or in segments. Only the ordered tree keeps rank order. Its top is the last
 * rank, which then sends the result to the root. */
#include "collectives/patterns/pipeline.h"
#include "collectives/algorithms.h"

static void flow_up(struct schedule *schedule, const struct collective *collective, tree_shape *shape, int origin,
                    struct span result)
{
    struct team team = team_from(collective, origin);
    struct family family = shape(schedule, &team);
    struct segmented operand = pipeline_cut(collective->out.first, collective->tuning.segment);
    pipeline_up(schedule, &family, &operand, result);
}

void reduce_chains(struct schedule *schedule, const struct collective *collective)
{
    flow_up(schedule, collective, shape_chains, collective->root, collective->in.first);
}

void reduce_binary(struct schedule *schedule, const struct collective *collective)
{
    flow_up(schedule, collective, shape_binary, collective->root, collective->in.first);
}

void reduce_knomial(struct schedule *schedule, const struct collective *collective)
{
    flow_up(schedule, collective, shape_knomial_upwards, collective->root, collective->in.first);
}

void reduce_ordered_binary(struct schedule *schedule, const struct collective *collective)
{
    int top = collective->size - 1;
    bool forwards = collective->rank == top && top != collective->root;
    struct span own = collective->out.first;
    struct span result = forwards ? schedule_scratch(schedule, own.count, own.layout) : collective->in.first;
    flow_up(schedule, collective, shape_ordered_binary, 0, result);
    if (forwards)
        schedule_send(schedule, result, collective->root);
    else if (collective->rank == collective->root && top != collective->root)
        schedule_receive(schedule, result, top);
}
