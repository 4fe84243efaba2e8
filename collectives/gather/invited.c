/* The root invites one rank at a time, which sends its block in two messages. The root goes on to the next rank once
 * it has the first, which is one segment long. The second is sent even if it is empty. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/parts.h"

enum { HEAD, REST };

static struct span piece_of(const struct collective *collective, struct span block, int piece)
{
    size_t segment = collective->tuning.segment;
    struct parts pieces = {.count = 2, .total = block.count, .each = segment > 0 ? segment : block.count};
    return parts_at(&pieces, block, piece);
}

static void answer(struct schedule *schedule, const struct collective *collective)
{
    struct span block = bytes_for(schedule, collective, collective->out.first);
    if (!layout_is_packed(collective->out.first.layout))
        schedule_copy(schedule, collective->out.first, block);
    schedule_receive(schedule, no_data(collective), collective->root);
    schedule_send(schedule, piece_of(collective, block, HEAD), collective->root);
    schedule_send(schedule, piece_of(collective, block, REST), collective->root);
}

static void invite(struct schedule *schedule, const struct collective *collective, struct span block, int peer)
{
    step_index head = schedule_post_receive(schedule, piece_of(collective, block, HEAD), peer);
    schedule_send(schedule, no_data(collective), peer);
    schedule_post_receive(schedule, piece_of(collective, block, REST), peer);
    schedule_wait(schedule, head);
}

void gather_invited(struct schedule *schedule, const struct collective *collective)
{
    if (collective->rank != collective->root) {
        answer(schedule, collective);
        return;
    }
    const struct blocks *in = &collective->in;
    struct span vector = bytes_for(schedule, collective, blocks_joined(in, collective->size));
    struct parts parts = parts_even(vector.count, collective->size);
    for (int peer = 0; peer < collective->size; peer++)
        if (peer != collective->root)
            invite(schedule, collective, parts_at(&parts, vector, peer), peer);
    if (!collective->in_place)
        schedule_copy(schedule, collective->out.first, block_at(in, collective->root));
    schedule_wait_all(schedule);
    for (int peer = 0; !layout_is_packed(in->first.layout) && peer < collective->size; peer++)
        if (peer != collective->root)
            schedule_copy(schedule, parts_at(&parts, vector, peer), block_at(in, peer));
}
