/* A reduction within each node, and one among the leaders. The operation must commute. */
#include "collectives/algorithms.h"
#include "collectives/patterns/levels.h"

/* Where a leader keeps its result so far. */
static struct span room_of_leader(struct schedule *schedule, const struct collective *collective)
{
    struct span own = collective->out.first;
    if (collective->rank == collective->root)
        return collective->in.first;
    return schedule_scratch(schedule, level_leads(collective) ? own.count : 0, own.layout);
}

/* The result forms at rank 0, which sends it to the root. */
void reduce_two_level(struct schedule *schedule, const struct collective *collective)
{
    struct span total = room_of_leader(schedule, collective);
    struct level_view node = level_within(collective);
    level_reduce(schedule, &node, collective_phase, collective->out.first, total, 0);
    if (level_leads(collective)) {
        struct level_view leaders = level_across(collective);
        level_reduce(schedule, &leaders, collective_phase, total, total, 0);
    }
    if (collective->root != 0 && collective->rank == 0)
        schedule_send(schedule, total, collective->root);
    else if (collective->root != 0 && collective->rank == collective->root)
        schedule_receive(schedule, collective->in.first, 0);
}

/* The root's node reduces last, when its leader has the result of all the others. */
void reduce_two_level_home_last(struct schedule *schedule, const struct collective *collective)
{
    const struct node_map *map = collective->nodes;
    int home = node_of(map, collective->root);
    bool is_home = node_of(map, collective->rank) == home;
    struct span operand = collective->out.first;
    struct span total = room_of_leader(schedule, collective);
    struct level_view node = level_within(collective);
    if (!is_home)
        level_reduce(schedule, &node, collective_phase, operand, total, 0);
    if (level_leads(collective)) {
        struct level_view leaders = level_across(collective);
        level_reduce(schedule, &leaders, collective_phase, is_home ? operand : total, total, home);
        operand = total;
    }
    if (is_home)
        level_reduce(schedule, &node, collective_phase, operand, collective->in.first,
                     node_position(map, collective->root));
}
