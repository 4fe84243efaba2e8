/* In round k a rank swaps its whole result so far with the rank whose number differs in bit k. Both combine the two
 * in rank order, even if the operation commutes, so that they get the same bits from signed zeros and NaNs. */
#include "collectives/algorithms.h"
#include "collectives/allreduce/core.h"

static void swap_and_combine(struct schedule *schedule, const struct team *team, struct partial *partial)
{
    for (int distance = 1; distance < team->size; distance *= 2) {
        int partner = team_rank(team, team->me ^ distance);
        struct span inbox = partial_inbox(schedule, partial);
        schedule_exchange(schedule, partial->value, partner, inbox, partner);
        partial_absorb(schedule, partial, arc_of_all(inbox), team->me & distance);
        schedule_recycle(schedule, NO_STEP);
    }
    schedule_copy(schedule, partial->value, team->collective->in.first);
}

void allreduce_doubling(struct schedule *schedule, const struct collective *collective)
{
    allreduce_in_core(schedule, collective, 1, partial_enter_team, swap_and_combine);
}
