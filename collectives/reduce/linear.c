/* The root takes the operands one at a time, from the last rank down. */
#include "collectives/algorithms.h"

void reduce_linear(struct schedule *schedule, const struct collective *collective)
{
    struct span own = collective->out.first;
    if (collective->rank != collective->root) {
        schedule_send(schedule, own, collective->root);
        return;
    }
    struct span result =
        collective->in_place ? schedule_scratch(schedule, own.count, own.layout) : collective->in.first;
    struct span inbox = schedule_scratch(schedule, own.count, own.layout);
    int last = collective->size - 1;
    if (last == collective->root)
        schedule_copy(schedule, own, result);
    else
        schedule_receive(schedule, result, last);
    for (int peer = last - 1; peer >= 0; peer--) {
        if (peer != collective->root)
            schedule_receive(schedule, inbox, peer);
        schedule_reduce(schedule, peer == collective->root ? own : inbox, result);
    }
    schedule_copy(schedule, result, collective->in.first);
}
