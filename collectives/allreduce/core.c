#include "collectives/allreduce/core.h"

void allreduce_in_core(struct schedule *schedule, const struct collective *collective, int keeper, team_entry *enter,
                       allreduce_pattern *pattern)
{
    struct span result = collective->in.first;
    struct team team = team_of_power_of_two(collective, keeper);
    struct partial partial = partial_begin(collective->out.first, result);
    enter(schedule, &partial, &team);
    if (team.me == NO_MEMBER) {
        schedule_receive(schedule, result, collective->rank ^ 1);
        return;
    }
    pattern(schedule, &team, &partial);
    if (team_is_paired(&team))
        schedule_send(schedule, result, collective->rank ^ 1);
}
