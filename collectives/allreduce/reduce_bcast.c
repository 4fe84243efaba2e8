/* SimGrid's default reduction to rank 0, then a binomial broadcast. */
#include "collectives/algorithms.h"
#include "collectives/selectors.h"

void allreduce_reduce_bcast(struct schedule *schedule, const struct collective *collective)
{
    struct collective phase = *collective;
    phase.operation = COLLECTIVE_REDUCE;
    phase.root = 0;
    selector_choose(SELECTOR_DEFAULT, &phase)(schedule, &phase);
    bcast_binomial(schedule, &phase);
}
