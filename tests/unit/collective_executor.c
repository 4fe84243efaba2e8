#include "tests/unit/collective_executor.h"

#include <stdlib.h>
#include <string.h>

enum { WORD = sizeof(uint32_t), RUBBISH = 0xa5 };

const struct layout byte_layout = {.size = 1, .extent = 1, .true_upper = 1, .predefined = true};

struct transfer {
    char *message;
    bool matched;
};

struct rank {
    struct schedule *schedule;
    step_index next;
    step_index oldest; /* every transfer before this step has been waited for */
};

struct world {
    struct rank *ranks;
    int size;
    word_operation *operation;
    bool eager;
    const char *problem;
    int finished;
};

enum direction { PACK, UNPACK };

static void convert(struct span span, char *packed, enum direction direction)
{
    if (span_bytes(span) == 0)
        return;
    if (span.layout->predefined) {
        memcpy(direction == PACK ? packed : span.address, direction == PACK ? span.address : packed, span_bytes(span));
        return;
    }
    const struct test_type *type = (const struct test_type *)span.layout;
    for (size_t element = 0; element < span.count; element++)
        for (size_t word = 0; word < span.layout->size / WORD; word++) {
            char *place = span_slice(span, (ptrdiff_t)element, 1).address + type->offsets[word];
            memcpy(direction == PACK ? packed : place, direction == PACK ? place : packed, WORD);
            packed += WORD;
        }
}

static void *pack(struct span span)
{
    char *packed = xmalloc(span_bytes(span) + 1);
    convert(span, packed, PACK);
    return packed;
}

static bool holds_message(struct span span, const char *message)
{
    char *packed = pack(span);
    bool same = memcmp(packed, message, span_bytes(span)) == 0;
    free(packed);
    return same;
}

void copy_data(struct span source, struct span destination)
{
    char *packed = pack(source);
    convert(destination, packed, UNPACK);
    free(packed);
}

void reduce_data(word_operation *operation, struct span source, struct span accumulator)
{
    uint32_t *lower = pack(source);
    uint32_t *higher = pack(accumulator);
    for (size_t word = 0; word < span_bytes(source) / WORD; word++)
        /* NOLINTNEXTLINE(*CallAndMessage): only a reduction has such a step */
        higher[word] = operation(lower[word], higher[word]);
    convert(accumulator, (char *)higher, UNPACK);
    free(lower);
    free(higher);
}

bool same_data(struct span a, struct span b)
{
    char *packed = pack(a);
    bool same = holds_message(b, packed);
    free(packed);
    return same;
}

static bool require(struct world *world, bool condition, const char *problem)
{
    if (!condition && !world->problem)
        world->problem = problem;
    return condition;
}

static bool is_receive(const struct step *step)
{
    return step->kind == STEP_POST_RECEIVE;
}

static struct step *find_counterpart(const struct world *world, int me, const struct step *step)
{
    const struct rank *peer = &world->ranks[step->peer];
    for (step_index i = peer->oldest; i <= peer->next && i < peer->schedule->count; i++) {
        struct step *other = &peer->schedule->steps[i];
        const struct transfer *transfer = other->in_flight;
        if (transfer && !transfer->matched && other->peer == me && is_receive(other) != is_receive(step))
            return other;
    }
    return NULL;
}

static void match(struct world *world, struct step *send, struct step *receive)
{
    struct transfer *sent = send->in_flight;
    struct transfer *received = receive->in_flight;
    if (require(world, span_bytes(send->data) == span_bytes(receive->data), "a message has the wrong size"))
        memcpy(received->message, sent->message, span_bytes(send->data));
    sent->matched = true;
    received->matched = true;
}

static void post(struct world *world, int me, struct step *step)
{
    struct transfer *transfer = xmalloc(sizeof *transfer);
    *transfer = (struct transfer){.message = pack(step->data)};
    step->in_flight = transfer;
    if (is_receive(step)) {
        memset(transfer->message, RUBBISH, span_bytes(step->data));
        convert(step->data, transfer->message, UNPACK);
    }
    if (!require(world, step->peer >= 0 && step->peer < world->size && step->peer != me, "a peer is no other rank"))
        return;
    struct step *other = find_counterpart(world, me, step);
    if (other)
        match(world, is_receive(step) ? other : step, is_receive(step) ? step : other);
}

static void forget(struct step *step)
{
    struct transfer *transfer = step->in_flight;
    free(transfer->message);
    free(transfer);
    step->in_flight = NULL;
}

static bool complete(struct world *world, struct step *step)
{
    struct transfer *transfer = step->in_flight;
    if (!require(world, transfer, "a wait names no transfer under way"))
        return false;
    if (!transfer->matched)
        return world->eager && !is_receive(step) && step->kind != STEP_SYNCHRONOUS_SEND;
    if (is_receive(step))
        convert(step->data, transfer->message, UNPACK);
    else
        require(world, holds_message(step->data, transfer->message), "a buffer changed while it was being sent");
    forget(step);
    return true;
}

static bool complete_all(struct world *world, struct rank *rank)
{
    for (step_index i = rank->oldest; i < rank->next; i++) {
        struct step *step = &rank->schedule->steps[i];
        if (step->in_flight && !complete(world, step))
            return false;
    }
    return true;
}

static bool compute(struct world *world, const struct step *step)
{
    if (!require(world, span_bytes(step->source) == span_bytes(step->data), "the two sides of a step differ in size"))
        return false;
    if (step->kind == STEP_COPY)
        copy_data(step->source, step->data);
    else
        reduce_data(world->operation, step->source, step->data);
    return require(world, step->kind == STEP_COPY || step->source.layout == step->data.layout,
                   "the operands of a reduction differ in layout");
}

/* Returns false if the rank must wait. */
static bool take_step(struct world *world, int me)
{
    struct rank *rank = &world->ranks[me];
    struct step *step = &rank->schedule->steps[rank->next];
    switch (step->kind) {
    case STEP_SEND:
    case STEP_SYNCHRONOUS_SEND:
        if (!step->in_flight)
            post(world, me, step);
        return complete(world, step);
    case STEP_POST_SEND:
    case STEP_POST_RECEIVE:
        post(world, me, step);
        return true;
    case STEP_WAIT:
        return complete(world, &rank->schedule->steps[step->transfer]);
    case STEP_WAIT_ALL:
        return complete_all(world, rank);
    default:
        return compute(world, step);
    }
}

static bool advance_all(struct world *world)
{
    bool advanced = false;
    for (int me = 0; me < world->size; me++) {
        struct rank *rank = &world->ranks[me];
        while (!world->problem && rank->next < rank->schedule->count && take_step(world, me)) {
            rank->next++;
            advanced = true;
        }
        while (rank->oldest < rank->next && !rank->schedule->steps[rank->oldest].in_flight)
            rank->oldest++;
    }
    return advanced;
}

static void check_finished(struct world *world, const struct rank *rank)
{
    world->finished += require(world, rank->next == rank->schedule->count, "the ranks deadlock");
    for (step_index i = 0; i < rank->schedule->count; i++)
        if (!require(world, !rank->schedule->steps[i].in_flight, "a transfer is never waited for"))
            forget(&rank->schedule->steps[i]);
}

static struct world run(struct world world, struct schedule *schedules)
{
    world.ranks = xcalloc((size_t)world.size, sizeof *world.ranks);
    for (int me = 0; me < world.size; me++)
        world.ranks[me].schedule = &schedules[me];
    while (advance_all(&world))
        continue;
    for (int me = 0; me < world.size; me++)
        check_finished(&world, &world.ranks[me]);
    free(world.ranks);
    return world;
}

const char *execute_schedules(struct schedule *schedules, int size, word_operation *operation)
{
    return run((struct world){.size = size, .operation = operation}, schedules).problem;
}

int count_finishing_eagerly(struct schedule *schedules, int size)
{
    return run((struct world){.size = size, .eager = true}, schedules).finished;
}
