#include "collectives/patterns/outbox.h"

static const struct span *set_aside(struct schedule *schedule, const struct collective *collective)
{
    struct span *copies = schedule_table(schedule, (size_t)collective->size * sizeof *copies);
    for (int peer = 0; peer < collective->size; peer++) {
        if (peer == collective->rank)
            continue;
        struct span block = block_at(&collective->in, peer);
        copies[peer] = byte_scratch(schedule, collective, span_bytes(block));
        schedule_copy(schedule, block, copies[peer]);
    }
    return copies;
}

struct outbox outbox_open(struct schedule *schedule, const struct collective *collective)
{
    bool same_for_all = collective->operation == COLLECTIVE_ALLGATHER || collective->operation == COLLECTIVE_ALLGATHERV;
    struct span own = block_at(&collective->in, collective->rank);
    struct outbox outbox = {0};
    if (same_for_all)
        outbox.for_all = collective->in_place ? own : collective->out.first;
    else if (collective->in_place)
        outbox.copies = set_aside(schedule, collective);
    else
        outbox.blocks = &collective->out;
    if (!collective->in_place)
        schedule_copy(schedule, outbox_block(&outbox, collective->rank), own);
    return outbox;
}
