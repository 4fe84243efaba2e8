/* In round k a rank swaps the total of its group of 2^k ranks with the rank whose number differs in bit k, and adds
 * a lower group's total to its result. This is the inclusive and the exclusive scan. */
#include "collectives/algorithms.h"
#include "collectives/patterns/partial.h"

void scan_doubling(struct schedule *schedule, const struct collective *collective)
{
    struct span result = collective->in.first;
    bool has_result = collective->operation == COLLECTIVE_SCAN;
    if (has_result)
        schedule_copy(schedule, collective->out.first, result);

    struct partial total = partial_begin(collective->out.first, NO_BUFFER);
    for (int width = 1; width < collective->size; width *= 2) {
        int partner = collective->rank ^ width;
        if (partner >= collective->size)
            continue;
        struct span inbox = partial_inbox(schedule, &total);
        schedule_exchange(schedule, total.value, partner, inbox, partner);
        /* This comes first: in place, the total starts out in the result's buffer. */
        if (width < collective->size - width)
            partial_absorb(schedule, &total, arc_of_all(inbox), partner < collective->rank);
        if (partner > collective->rank)
            continue;
        if (has_result)
            schedule_reduce(schedule, inbox, result);
        else
            schedule_copy(schedule, inbox, result);
        has_result = true;
    }
}
