/* ceil(log2 P) rounds, for equal blocks. The block that must go i ranks up waits in slot i, at whichever rank it has
 * reached, and moves 2^k ranks in round k if i has bit k set. */
#include "collectives/algorithms.h"
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/parts.h"
#include "collectives/patterns/ranks.h"

enum direction { INTO_MESSAGE, INTO_SLOTS };

/* The slots that move together are every other run of `run` bytes. Returns the bytes of `message` that they fill. */
static struct span copy_runs(struct schedule *schedule, struct span slots, size_t run, struct span message,
                             enum direction direction)
{
    size_t filled = 0;
    for (size_t start = run; start < slots.count; start += 2 * run) {
        size_t bytes = run < slots.count - start ? run : slots.count - start;
        struct span in_slots = span_slice(slots, (ptrdiff_t)start, bytes);
        struct span in_message = span_slice(message, (ptrdiff_t)filled, bytes);
        if (direction == INTO_MESSAGE)
            schedule_copy(schedule, in_slots, in_message);
        else
            schedule_copy(schedule, in_message, in_slots);
        filled += bytes;
    }
    return span_slice(message, 0, filled);
}

static void move_slots(struct schedule *schedule, const struct collective *collective, struct span slots)
{
    int rank = collective->rank;
    int size = collective->size;
    struct span outgoing = byte_scratch(schedule, collective, slots.count / 2);
    struct span incoming = byte_scratch(schedule, collective, slots.count / 2);
    for (int distance = 1; distance < size; distance *= 2) {
        size_t run = span_bytes(collective->in.first) * (size_t)distance;
        struct span message = copy_runs(schedule, slots, run, outgoing, INTO_MESSAGE);
        schedule_exchange(schedule, message, wrap_around(rank + distance, size), span_slice(incoming, 0, message.count),
                          wrap_around(rank - distance, size));
        copy_runs(schedule, slots, run, incoming, INTO_SLOTS);
    }
}

void alltoall_bruck(struct schedule *schedule, const struct collective *collective)
{
    int size = collective->size;
    struct span out = blocks_joined(collective->in_place ? &collective->in : &collective->out, size);
    struct parts out_parts = parts_even(out.count, size);
    struct span slots = byte_scratch(schedule, collective, span_bytes(out));
    struct parts slot_parts = parts_even(slots.count, size);

    arc_pack(schedule, parts_arc(&out_parts, out, collective->rank, size), slots);
    move_slots(schedule, collective, slots);
    for (int slot = 0; slot < size; slot++) {
        int source = wrap_around(collective->rank - slot, size);
        schedule_copy(schedule, parts_at(&slot_parts, slots, slot), block_at(&collective->in, source));
    }
}
