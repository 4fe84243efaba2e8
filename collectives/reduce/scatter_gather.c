/* Rabenseifner's algorithm: recursive halving leaves each rank with one part of the result, and the root gathers
 * the parts. A root that was left out of the team takes the place of member 0 for the gather. */
#include "collectives/algorithms.h"
#include "collectives/patterns/halving.h"

static void halve_and_gather(struct schedule *schedule, const struct collective *collective, team_entry *enter,
                             struct parts (*cut)(size_t total, int count))
{
    bool is_root = collective->rank == collective->root;
    struct team team = team_of_power_of_two(collective, 0);
    struct parts parts = cut(collective->out.first.count, team.size);
    struct partial partial = partial_begin(collective->out.first, is_root ? collective->in.first : NO_BUFFER);
    enter(schedule, &partial, &team);
    int own = team.me == NO_MEMBER ? 0 : halving_reduce(schedule, &team, &parts, &partial, NEAREST_FIRST);
    struct span result = is_root ? collective->in.first : partial.value;
    if (team.me != NO_MEMBER)
        schedule_copy(schedule, parts_at(&parts, partial.value, own), parts_at(&parts, result, own));

    int collector = team_member(&team, collective->root);
    if (collector == NO_MEMBER) {
        if (collective->rank == 0)
            schedule_send(schedule, parts_at(&parts, result, 0), collective->root);
        else if (is_root)
            schedule_receive(schedule, parts_at(&parts, result, 0), 0);
        team_replace_first(&team, collective->root);
        collector = 0;
    }
    if (team.me != NO_MEMBER)
        halving_gather(schedule, &team, &parts, result, collector);
}

void reduce_scatter_gather(struct schedule *schedule, const struct collective *collective)
{
    halve_and_gather(schedule, collective, partial_enter_team, parts_even);
}

void reduce_scatter_gather_by_halves(struct schedule *schedule, const struct collective *collective)
{
    halve_and_gather(schedule, collective, partial_enter_team_by_halves, parts_halved);
}
