/* Recursive halving, with the farthest partner first; the operation must commute. Where P is no power of two, a
 * member of the team also works for the neighbour that was left out. */
#include "collectives/patterns/halving.h"
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"

void reduce_scatter_halving(struct schedule *schedule, const struct collective *collective)
{
    int neighbour = collective->rank ^ 1;
    struct team team = team_of_power_of_two(collective, 1);
    team.skips_empty = true;
    struct partial partial = partial_begin(blocks_joined(&collective->out, collective->size), NO_BUFFER);
    partial_enter_team(schedule, &partial, &team);
    if (team.me == NO_MEMBER) {
        if (collective->in.first.count > 0)
            schedule_receive(schedule, collective->in.first, neighbour);
        return;
    }

    struct parts of_ranks = parts_of_blocks(schedule, collective, &collective->out, 1);
    struct parts of_members = team_parts(&team, of_ranks);
    halving_reduce(schedule, &team, &of_members, &partial, FARTHEST_FIRST);
    schedule_copy(schedule, parts_at(&of_ranks, partial.value, collective->rank), collective->in.first);
    if (team_is_paired(&team) && parts_at(&of_ranks, partial.value, neighbour).count > 0)
        schedule_send(schedule, parts_at(&of_ranks, partial.value, neighbour), neighbour);
}
