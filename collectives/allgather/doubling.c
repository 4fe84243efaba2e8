/* In round k a rank swaps all that it has with the rank whose number differs in bit k. */
#include "collectives/patterns/doubling.h"
#include "collectives/algorithms.h"
#include "collectives/allgather/vector.h"

void allgather_doubling(struct schedule *schedule, const struct collective *collective)
{
    allgather_as_vector(schedule, collective, doubling_allgather);
}
