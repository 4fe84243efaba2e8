/* Recursive doubling, which keeps rank order for any P and any blocks. A group of ranks sends its results so far for
 * the blocks of all the ranks outside it. */
#include "collectives/patterns/doubling.h"
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/partial.h"

static struct arc outside(const struct parts *parts, struct span vector, struct group group)
{
    return parts_arc(parts, vector, group.first + group.count, parts->count - group.count);
}

void reduce_scatter_doubling(struct schedule *schedule, const struct collective *collective)
{
    struct team team = team_from(collective, 0);
    struct parts parts = parts_of_blocks(schedule, collective, &collective->out, 1);
    struct partial partial = partial_begin(blocks_joined(&collective->out, team.size), NO_BUFFER);
    for (int width = 1; width < team.size; width *= 2) {
        struct group mine = doubling_group(&team, team.me, width);
        struct group theirs = doubling_group(&team, team.me ^ width, width);
        if (theirs.count == 0)
            continue;
        struct arc operand = outside(&parts, partial_inbox(schedule, &partial), theirs);
        doubling_swap(schedule, &team, width, outside(&parts, partial.value, mine), operand);
        partial_absorb(schedule, &partial, operand, theirs.first < mine.first);
    }
    schedule_copy(schedule, parts_at(&parts, partial.value, team.me), collective->in.first);
}
