/* Chen's neighbour exchange: P / 2 steps for an even P. Ranks 2i and 2i + 1 first swap their blocks. A rank then
 * turns to each of its two neighbours in turn, and passes on the pair of blocks that it got last. */
#include "collectives/algorithms.h"
#include "collectives/allgather/vector.h"

static void swap_pairs(struct schedule *schedule, const struct team *team, const struct parts *parts,
                       struct span vector)
{
    int mate = team->me ^ 1;
    team_exchange(schedule, team, parts_arc(parts, vector, team->me, 1), mate, parts_arc(parts, vector, mate, 1), mate);
    int own_pair = team->me & ~1;
    int latest = own_pair;
    int direction = mate - team->me;
    for (int step = 1; step < team->size / 2; step++) {
        direction = -direction;
        int neighbour = wrap_around(team->me + direction, team->size);
        int coming = wrap_around(own_pair + 2 * direction * ((step + 1) / 2), team->size);
        team_exchange(schedule, team, parts_arc(parts, vector, latest, 2), neighbour,
                      parts_arc(parts, vector, coming, 2), neighbour);
        latest = coming;
        schedule_recycle(schedule, NO_STEP);
    }
}

void allgather_neighbours(struct schedule *schedule, const struct collective *collective)
{
    allgather_as_vector(schedule, collective, swap_pairs);
}
