/* Traeff's butterfly: recursive halving that keeps rank order, for any P and any blocks. It leaves each member with
 * the blocks of the member at its mirrored number, and the two then swap. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/halving.h"

void reduce_scatter_butterfly(struct schedule *schedule, const struct collective *collective)
{
    struct span result = collective->in.first;
    struct team team = team_of_power_of_two(collective, 1);
    struct partial partial = partial_begin(blocks_joined(&collective->out, collective->size), NO_BUFFER);
    partial_enter_team(schedule, &partial, &team);
    if (team.me == NO_MEMBER) {
        schedule_receive(schedule, result, team_rank(&team, mirror_bits(collective->rank / 2, team.size)));
        return;
    }

    struct parts of_ranks = parts_of_blocks(schedule, collective, &collective->out, 1);
    struct parts of_members = team_parts(&team, of_ranks);
    int mirror = halving_reduce(schedule, &team, &of_members, &partial, NEAREST_FIRST);
    int owner = team_rank(&team, mirror);
    if (mirror < team.pairs)
        schedule_send(schedule, parts_at(&of_ranks, partial.value, owner - 1), owner - 1);
    if (mirror == team.me)
        schedule_copy(schedule, parts_at(&of_ranks, partial.value, owner), result);
    else
        schedule_exchange(schedule, parts_at(&of_ranks, partial.value, owner), owner, result, owner);
}
