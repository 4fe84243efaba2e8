/* A gather to rank 0, then a broadcast of all the blocks. The rules choose each of the two. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/parts.h"
#include "collectives/patterns/phases.h"

static void gather_to_first(struct schedule *schedule, const struct collective *collective)
{
    struct collective gather = *collective;
    gather.operation = collective->operation == COLLECTIVE_ALLGATHER ? COLLECTIVE_GATHER : COLLECTIVE_GATHERV;
    gather.root = 0;
    if (collective->rank != 0) {
        if (collective->in_place)
            gather.out.first = block_at(&collective->in, collective->rank);
        gather.in = (struct blocks){0};
        gather.in_place = false;
    }
    collective_phase(schedule, &gather);
}

static void bcast_from_first(struct schedule *schedule, const struct collective *collective, struct span vector)
{
    struct collective bcast = phase_of_bcast(collective, vector, 0);
    collective_phase(schedule, &bcast);
}

void allgather_gather_bcast(struct schedule *schedule, const struct collective *collective)
{
    const struct blocks *in = &collective->in;
    gather_to_first(schedule, collective);
    if (blocks_are_consecutive(in, collective->size)) {
        bcast_from_first(schedule, collective, blocks_joined(in, collective->size));
        return;
    }
    struct parts parts = parts_of_blocks(schedule, collective, in, in->first.layout->size);
    struct span vector = byte_scratch(schedule, collective, parts.total);
    for (int rank = 0; collective->rank == 0 && rank < collective->size; rank++)
        schedule_copy(schedule, block_at(in, rank), parts_at(&parts, vector, rank));
    bcast_from_first(schedule, collective, vector);
    for (int rank = 0; collective->rank != 0 && rank < collective->size; rank++)
        schedule_copy(schedule, parts_at(&parts, vector, rank), block_at(in, rank));
}
