/* The neighbourhood collectives: all the receives are posted, then all the sends. */
#include "collectives/patterns/blocks.h"

void collective_among_neighbours(struct schedule *schedule, const struct collective *collective)
{
    const struct neighbours *neighbours = collective->neighbours;
    bool gathers = collective->operation == COLLECTIVE_ALLGATHER || collective->operation == COLLECTIVE_ALLGATHERV;
    /* Messages match in order, which decides where they go when both of a pair are one rank. */
    for (int i = 0; i < neighbours->source_count; i++) {
        int place = neighbours->in_pairs ? i ^ 1 : i;
        if (neighbours->sources[place] >= 0)
            schedule_post_receive(schedule, block_at(&collective->in, place), neighbours->sources[place]);
    }
    for (int i = 0; i < neighbours->destination_count; i++)
        if (neighbours->destinations[i] >= 0)
            schedule_post_send(schedule, gathers ? collective->out.first : block_at(&collective->out, i),
                               neighbours->destinations[i]);
    schedule_wait_all(schedule);
}
