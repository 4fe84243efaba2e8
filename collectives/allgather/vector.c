#include "collectives/allgather/vector.h"

#include "collectives/patterns/blocks.h"

void allgather_as_vector(struct schedule *schedule, const struct collective *collective, allgather_pattern *pattern)
{
    const struct blocks *in = &collective->in;
    struct team team = team_from(collective, 0);
    struct parts parts = parts_of_blocks(schedule, collective, in, in->first.layout->size);
    bool consecutive = blocks_are_consecutive(in, team.size);
    struct span joined = blocks_joined(in, team.size);
    struct span vector =
        consecutive ? bytes_for(schedule, collective, joined) : byte_scratch(schedule, collective, parts.total);
    bool in_scratch = !consecutive || !layout_is_packed(joined.layout);

    if (!collective->in_place)
        schedule_copy(schedule, collective->out.first, parts_at(&parts, vector, team.me));
    else if (in_scratch)
        schedule_copy(schedule, block_at(in, team.me), parts_at(&parts, vector, team.me));

    pattern(schedule, &team, &parts, vector);

    if (!consecutive)
        for (int rank = 0; rank < team.size; rank++)
            schedule_copy(schedule, parts_at(&parts, vector, rank), block_at(in, rank));
    else if (in_scratch)
        schedule_copy(schedule, vector, joined);
}
