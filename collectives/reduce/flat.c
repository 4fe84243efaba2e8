/* The root posts a receive from every rank at once. It starts from its own operand, as SimGrid does, so that rounding
 * is the same; the operation must therefore commute. */
#include "collectives/algorithms.h"

void reduce_flat(struct schedule *schedule, const struct collective *collective)
{
    struct span own = collective->out.first;
    if (collective->rank != collective->root) {
        schedule_wait(schedule, schedule_post_send(schedule, own, collective->root));
        return;
    }
    schedule_copy(schedule, own, collective->in.first);
    step_index first = schedule->count;
    for (int peer = 0; peer < collective->size; peer++)
        if (peer != collective->root)
            schedule_post_receive(schedule, schedule_scratch(schedule, own.count, own.layout), peer);
    step_index end = schedule->count;
    schedule_wait_all(schedule);
    for (step_index receive = first; receive < end; receive++)
        schedule_reduce(schedule, schedule->steps[receive].data, collective->in.first);
}

void reduce_as_simgrid(struct schedule *schedule, const struct collective *collective)
{
    if (collective->commutative && collective->out.first.layout->predefined)
        reduce_flat(schedule, collective);
    else
        reduce_linear(schedule, collective);
}
