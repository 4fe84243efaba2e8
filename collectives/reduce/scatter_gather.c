/* Rabenseifner's algorithm: recursive halving leaves each rank with one part of the result, and the root gathers
 * the parts. */
#include "collectives/algorithms.h"
#include "collectives/patterns/halving.h"

void reduce_scatter_gather(struct schedule *schedule, const struct collective *collective)
{
    bool is_root = collective->rank == collective->root;
    struct team team = team_of_power_of_two(collective, 0);
    if (team_member(&team, collective->root) == NO_MEMBER)
        team = team_of_power_of_two(collective, 1);
    struct partial partial = partial_begin(collective->out.first, is_root ? collective->in.first : NO_BUFFER);
    partial_enter_team(schedule, &partial, &team);
    if (team.me == NO_MEMBER)
        return;

    struct parts parts = parts_even(partial.value.count, team.size);
    int own = halving_reduce(schedule, &team, &parts, &partial, NEAREST_FIRST);
    struct span result = is_root ? collective->in.first : partial.value;
    schedule_copy(schedule, parts_at(&parts, partial.value, own), parts_at(&parts, result, own));
    halving_gather(schedule, &team, &parts, result, team_member(&team, collective->root));
}
