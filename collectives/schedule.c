#include "collectives/schedule.h"

#include "kernel/base/pool.h"

#include <stdalign.h>
#include <string.h>

enum { FIRST_CAPACITY = 16, WORTH_RECYCLING = 10, SCRATCH_ALIGNMENT = alignof(max_align_t) };

struct scratch {
    struct scratch *next;
    size_t bytes; /* with this header */
    alignas(SCRATCH_ALIGNMENT) char room[];
};

static void free_steps(const struct schedule *schedule)
{
    if (schedule->steps)
        pool_free(schedule->steps, schedule->capacity * sizeof(struct step));
}

void schedule_clear(struct schedule *schedule)
{
    while (schedule->scratch) {
        struct scratch *scratch = schedule->scratch;
        schedule->scratch = scratch->next;
        pool_free(scratch, scratch->bytes);
    }
    free_steps(schedule);
    *schedule = (struct schedule){0};
}

void *schedule_table(struct schedule *schedule, size_t room)
{
    size_t bytes = sizeof(struct scratch) + room;
    struct scratch *scratch = pool_alloc(bytes);
    scratch->next = schedule->scratch;
    scratch->bytes = bytes;
    schedule->scratch = scratch;
    return scratch->room;
}

struct span schedule_scratch(struct schedule *schedule, size_t count, const struct layout *layout)
{
    if (count == 0 || layout->size == 0)
        return (struct span){NULL, count, layout};
    ptrdiff_t last = (ptrdiff_t)(count - 1) * layout->extent;
    ptrdiff_t lower = layout->true_lower + (last < 0 ? last : 0);
    /* A user's operation may assign whole structs, so the last element gets its padding too. */
    ptrdiff_t padded = layout->true_lower + layout->extent;
    ptrdiff_t upper = (padded > layout->true_upper ? padded : layout->true_upper) + (last > 0 ? last : 0);
    /* It is the element's address that must be aligned, wherever its data begins. */
    lower &= -(ptrdiff_t)SCRATCH_ALIGNMENT;
    char *room = schedule->idle_room ? schedule->idle_room : schedule_table(schedule, (size_t)(upper - lower));
    return (struct span){(char *)((uintptr_t)room - (uintptr_t)lower), count, layout};
}

static void grow(struct schedule *schedule)
{
    if (schedule->capacity > UINT32_MAX / 2)
        memory_exhausted(2 * sizeof(struct step) * schedule->capacity);
    step_index capacity = schedule->capacity ? 2 * schedule->capacity : FIRST_CAPACITY;
    struct step *steps = pool_alloc(capacity * sizeof *steps);
    if (schedule->count > 0)
        memcpy(steps, schedule->steps, schedule->count * sizeof *steps);
    free_steps(schedule);
    schedule->steps = steps;
    schedule->capacity = capacity;
}

static inline step_index append(struct schedule *schedule, struct step step)
{
    if (schedule->count == schedule->capacity)
        grow(schedule);
    schedule->steps[schedule->count] = step;
    return schedule->count++;
}

step_index schedule_recycle(struct schedule *schedule, step_index pending)
{
    if (!schedule->take_steps || schedule->count < WORTH_RECYCLING)
        return pending;
    schedule->take_steps(schedule);
    schedule->count = pending == NO_STEP ? 0 : 1;
    schedule->taken = schedule->count;
    if (pending == NO_STEP)
        return NO_STEP;
    schedule->steps[0] = schedule->steps[pending];
    return 0;
}

static step_index append_transfer(struct schedule *schedule, enum step_kind kind, struct span data, int peer)
{
    int rank = schedule->ranks ? schedule->ranks[peer] : peer;
    return append(schedule, (struct step){.kind = kind, .peer = rank, .data = data});
}

void schedule_send(struct schedule *schedule, struct span data, int peer)
{
    append_transfer(schedule, STEP_SEND, data, peer);
}

void schedule_synchronous_send(struct schedule *schedule, struct span data, int peer)
{
    append_transfer(schedule, STEP_SYNCHRONOUS_SEND, data, peer);
}

void schedule_receive(struct schedule *schedule, struct span data, int peer)
{
    schedule_wait(schedule, schedule_post_receive(schedule, data, peer));
}

void schedule_exchange(struct schedule *schedule, struct span out, int destination, struct span in, int source)
{
    if (schedule->exchange == EXCHANGE_BLOCKING) {
        step_index receive = schedule_post_receive(schedule, in, source);
        schedule_send(schedule, out, destination);
        schedule_wait(schedule, receive);
        return;
    }
    /* The send goes first, as in SimGrid: a rank that is paying a send's overhead answers no handshake. */
    step_index send = schedule_post_send(schedule, out, destination);
    schedule_receive(schedule, in, source);
    schedule_wait(schedule, send);
}

step_index schedule_post_send(struct schedule *schedule, struct span data, int peer)
{
    return append_transfer(schedule, STEP_POST_SEND, data, peer);
}

step_index schedule_post_receive(struct schedule *schedule, struct span data, int peer)
{
    return append_transfer(schedule, STEP_POST_RECEIVE, data, peer);
}

void schedule_wait(struct schedule *schedule, step_index transfer)
{
    if (transfer != NO_STEP)
        append(schedule, (struct step){.kind = STEP_WAIT, .transfer = transfer});
}

void schedule_wait_all(struct schedule *schedule)
{
    append(schedule, (struct step){.kind = STEP_WAIT_ALL});
}

void schedule_copy(struct schedule *schedule, struct span source, struct span destination)
{
    bool onto_itself = source.address == destination.address && source.layout == destination.layout;
    if (!onto_itself && span_bytes(source) > 0)
        append(schedule, (struct step){.kind = STEP_COPY, .data = destination, .source = source});
}

void schedule_reduce(struct schedule *schedule, struct span source, struct span accumulator)
{
    if (span_bytes(source) > 0)
        append(schedule, (struct step){.kind = STEP_REDUCE, .data = accumulator, .source = source});
}
