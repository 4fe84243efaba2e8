/* For nodes of consecutive ranks: a scan within each node, and one of the nodes' totals among the leaders. Each leader
 * then tells its node the total of the nodes before it. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/levels.h"

static struct span scratch_like(struct schedule *schedule, struct span model)
{
    return schedule_scratch(schedule, model.count, model.layout);
}

static void scan_totals(struct schedule *schedule, const struct collective *collective, int node_size,
                        struct span before)
{
    struct span total = collective->in.first;
    if (node_size > 1) {
        total = scratch_like(schedule, total);
        schedule_receive(schedule, total, collective->rank + node_size - 1);
    }
    struct level_view leaders = level_across(collective);
    struct span so_far = scratch_like(schedule, total);
    level_build(schedule, &leaders, collective_phase, phase_on(&leaders.collective, total, so_far));
    int node = leaders.collective.rank;
    if (node < leaders.collective.size - 1)
        schedule_send(schedule, so_far, node_leader(collective->nodes, node + 1));
    if (node > 0)
        schedule_receive(schedule, before, node_leader(collective->nodes, node - 1));
}

void scan_two_level(struct schedule *schedule, const struct collective *collective)
{
    struct span result = collective->in.first;
    struct level_view node = level_within(collective);
    int position = node.collective.rank;
    bool is_first_node = position == collective->rank;
    struct span before = is_first_node ? no_data(collective) : scratch_like(schedule, result);
    level_build(schedule, &node, collective_phase, node.collective);
    if (position == 0)
        scan_totals(schedule, collective, node.collective.size, before);
    else if (position == node.collective.size - 1)
        schedule_send(schedule, result, collective->rank - position);

    /* MPICH's leader first announces, in an int, whether there is such a total. */
    level_bcast(schedule, &node, collective_phase, byte_scratch(schedule, collective, sizeof(int)), 0);
    if (is_first_node)
        return;
    level_bcast(schedule, &node, collective_phase, before, 0);
    schedule_reduce(schedule, before, result);
}
