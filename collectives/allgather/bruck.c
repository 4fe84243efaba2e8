/* ceil(log2 P) rounds for any P. A rank holds the blocks that start at its own, and doubles them in round k with
 * those of the rank 2^k above it. */
#include "collectives/algorithms.h"
#include "collectives/allgather/vector.h"

static void bruck_rounds(struct schedule *schedule, const struct team *team, const struct parts *parts,
                         struct span vector)
{
    for (int held = 1; held < team->size; held *= 2) {
        int count = lesser_of(held, team->size - held);
        int below = wrap_around(team->me - held, team->size);
        int above = wrap_around(team->me + held, team->size);
        team_exchange(schedule, team, parts_arc(parts, vector, team->me, count), below,
                      parts_arc(parts, vector, above, count), above);
    }
}

void allgather_bruck(struct schedule *schedule, const struct collective *collective)
{
    allgather_as_vector(schedule, collective, bruck_rounds);
}
