/* The running total passes from each rank to the next. This is the inclusive and the exclusive scan. */
#include "collectives/algorithms.h"

void scan_chain(struct schedule *schedule, const struct collective *collective)
{
    int rank = collective->rank;
    bool is_inclusive = collective->operation == COLLECTIVE_SCAN;
    struct span total = collective->out.first;
    if (is_inclusive || rank > 0) {
        struct span room = schedule_scratch(schedule, rank > 0 ? total.count : 0, total.layout);
        struct span before = is_inclusive ? room : collective->in.first;
        total = is_inclusive ? collective->in.first : room;
        schedule_copy(schedule, collective->out.first, total);
        if (rank > 0) {
            schedule_receive(schedule, before, rank - 1);
            schedule_reduce(schedule, before, total);
        }
    }
    if (rank < collective->size - 1)
        schedule_send(schedule, total, rank + 1);
}
