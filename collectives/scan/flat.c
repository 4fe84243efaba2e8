/* Every rank sends its operand to all the ranks above it at once. This is the inclusive and the exclusive scan. */
#include "collectives/algorithms.h"

void scan_flat(struct schedule *schedule, const struct collective *collective)
{
    struct span own = collective->out.first;
    step_index first = schedule->count;
    for (int peer = 0; peer < collective->rank; peer++)
        schedule_post_receive(schedule, schedule_scratch(schedule, own.count, own.layout), peer);
    step_index end = schedule->count;
    for (int peer = collective->rank + 1; peer < collective->size; peer++)
        schedule_post_send(schedule, own, peer);
    /* SimGrid takes the operands as they come only if they commute. That decides when each one's overhead is paid. */
    for (step_index receive = first; receive < end && !collective->commutative; receive++)
        schedule_wait(schedule, receive);
    schedule_wait_all(schedule);

    /* The result grows from its last operand to its first. */
    if (collective->operation == COLLECTIVE_SCAN)
        schedule_copy(schedule, own, collective->in.first);
    else if (end > first)
        schedule_copy(schedule, schedule->steps[--end].data, collective->in.first);
    while (end > first)
        schedule_reduce(schedule, schedule->steps[--end].data, collective->in.first);
}
