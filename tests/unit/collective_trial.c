#include "tests/unit/collective_trial.h"

#include "collectives/nodes.h"
#include "tests/unit/collective_executor.h"
#include "tests/unit/support.h"

#include <stdlib.h>
#include <string.h>

enum { PAIR_BYTES = 8, MARGIN = 32, WIDEST_PAIR = 24 };

static const struct test_type types[] = {
    [PLAIN_TYPES] = {{.size = 4, .extent = 4, .true_upper = 4, .predefined = true}, {0}},
    [STRIDED_TYPES] = {{.size = 8, .extent = 20, .true_lower = 4, .true_upper = 16}, {12, 4}},
    [BACKWARD_TYPES] = {{.size = 4, .extent = -12, .true_lower = -8, .true_upper = -4}, {-8}},
    [MIXED_TYPES] = {{.size = 8, .extent = 8, .true_upper = 8}, {4, 0}},
};

enum shape { NOTHING, ONE_BLOCK, EQUAL, COUNTED, DISPLACED };
enum side { OUT, IN, SIDES };

/* The buffers at the root, or at every rank if there is none. Elsewhere those with many blocks are absent. */
static const struct form {
    enum shape shapes[SIDES];
    bool rooted;
} forms[COLLECTIVE_OPERATIONS] = {
    [COLLECTIVE_BARRIER] = {{NOTHING, NOTHING}, false},
    [COLLECTIVE_BCAST] = {{NOTHING, ONE_BLOCK}, true},
    [COLLECTIVE_GATHER] = {{ONE_BLOCK, EQUAL}, true},
    [COLLECTIVE_GATHERV] = {{ONE_BLOCK, DISPLACED}, true},
    [COLLECTIVE_SCATTER] = {{EQUAL, ONE_BLOCK}, true},
    [COLLECTIVE_SCATTERV] = {{DISPLACED, ONE_BLOCK}, true},
    [COLLECTIVE_ALLGATHER] = {{ONE_BLOCK, EQUAL}, false},
    [COLLECTIVE_ALLGATHERV] = {{ONE_BLOCK, DISPLACED}, false},
    [COLLECTIVE_ALLTOALL] = {{EQUAL, EQUAL}, false},
    [COLLECTIVE_ALLTOALLV] = {{DISPLACED, DISPLACED}, false},
    [COLLECTIVE_REDUCE] = {{ONE_BLOCK, ONE_BLOCK}, true},
    [COLLECTIVE_ALLREDUCE] = {{ONE_BLOCK, ONE_BLOCK}, false},
    [COLLECTIVE_REDUCE_SCATTER] = {{COUNTED, ONE_BLOCK}, false},
    [COLLECTIVE_SCAN] = {{ONE_BLOCK, ONE_BLOCK}, false},
    [COLLECTIVE_EXSCAN] = {{ONE_BLOCK, ONE_BLOCK}, false},
};

struct buffer {
    char *memory, *expected; /* the second is what the first must hold at the end, gaps included */
    size_t bytes;
    struct blocks blocks;
    struct span spans[MOST_RANKS]; /* the block for each peer, worked out apart from the code under test */
    int counts[MOST_RANKS], displacements[MOST_RANKS];
    const struct layout *layouts[MOST_RANKS];
};

struct party {
    struct buffer buffers[SIDES];
    struct collective collective;
};

bool is_reduction(enum collective_operation operation)
{
    return operation >= COLLECTIVE_REDUCE;
}

bool is_rooted(enum collective_operation operation)
{
    return forms[operation].rooted;
}

static uint32_t add(uint32_t lower, uint32_t higher)
{
    return lower + higher;
}

/* A word is the map x -> a x + b on 16 bits. An odd `a` keeps every operand visible in a long product. */
static uint32_t compose(uint32_t lower, uint32_t higher)
{
    uint32_t a = lower >> 16 | 1;
    return a * (higher >> 16 | 1) << 16 | ((a * higher + lower) & 0xffff);
}

static uint32_t blend(uint32_t lower, uint32_t higher)
{
    return 3 * lower + 5 * higher;
}

static word_operation *const operations[] = {[SUM] = add, [COMPOSITION] = compose, [ROUNDING] = blend};

static enum shape shape_at(const struct trial *trial, int rank, enum side side)
{
    const struct form *form = &forms[trial->operation];
    bool root_only = form->shapes[side] != ONE_BLOCK || (trial->operation == COLLECTIVE_REDUCE && side == IN);
    return form->rooted && root_only && rank != trial->root ? NOTHING : form->shapes[side];
}

/* The size of the block that goes from one rank to another. It is the same both ways, as in-place alltoalls need. */
static int amount(const struct trial *trial, int source, int destination)
{
    const enum shape *shapes = forms[trial->operation].shapes;
    if (trial->blocks == ALL_EQUAL || (shapes[OUT] < COUNTED && shapes[IN] < COUNTED))
        return trial->count;
    int varying = (shapes[IN] >= COUNTED ? source : 0) + (shapes[OUT] >= COUNTED ? destination : 0);
    return trial->count * ((varying * varying + varying / 2 + trial->size) % 5) / 2;
}

static const struct layout *layout_for(const struct trial *trial, int variation)
{
    bool varies = trial->types == MIXED_TYPES && !is_reduction(trial->operation);
    return &types[varies ? (unsigned)variation % COUNT_OF(types) : trial->types].layout;
}

static void fill_randomly(struct buffer *buffer)
{
    uint32_t word = random_below(UINT32_MAX);
    for (size_t i = 0; i < buffer->bytes / sizeof word; i++) {
        word = word * 1664525 + 1013904223;
        ((uint32_t *)(void *)buffer->memory)[i] = word ^ word >> 15;
    }
}

/* Returns the buffer's address, from which `reach` bytes can be used in the direction of `extent`. */
static char *allocate(struct buffer *buffer, size_t reach, ptrdiff_t extent)
{
    buffer->bytes = reach + 2 * MARGIN;
    buffer->memory = xmalloc(buffer->bytes);
    fill_randomly(buffer);
    buffer->expected = memcpy(xmalloc(buffer->bytes), buffer->memory, buffer->bytes);
    return buffer->memory + MARGIN + (extent < 0 ? reach : 0);
}

/* Puts the blocks one after another, and returns how many extents they take. */
static int place_blocks(struct buffer *buffer, int blocks, bool shuffled)
{
    int end = 0;
    for (int i = 0; i < blocks; i++) {
        int peer = shuffled ? blocks - 1 - i : i;
        buffer->displacements[peer] = end + shuffled;
        end = buffer->displacements[peer] + buffer->counts[peer];
    }
    return end;
}

static void lay_out_with_one_type(const struct trial *trial, struct buffer *buffer, enum shape shape)
{
    const struct layout *layout = buffer->layouts[0];
    int blocks = shape == ONE_BLOCK ? 1 : trial->size;
    int extents = place_blocks(buffer, blocks, shape == DISPLACED && trial->blocks == UNEQUAL_SHUFFLED);
    char *address = allocate(buffer, (size_t)(extents * labs(layout->extent)), layout->extent);
    for (int peer = 0; peer < trial->size; peer++) {
        int block = peer % blocks;
        buffer->spans[peer] = (struct span){address + buffer->displacements[block] * layout->extent,
                                            (size_t)buffer->counts[block], layout};
    }
    bool counted = shape == DISPLACED || (shape == COUNTED && (trial->blocks != ALL_EQUAL || trial->root % 2));
    buffer->blocks = (struct blocks){.first = {address, counted ? 0 : (size_t)buffer->counts[0], layout},
                                     .counts = {counted ? buffer->counts : NULL},
                                     .displacements = {shape == DISPLACED ? buffer->displacements : NULL}};
}

static void lay_out_with_many_types(const struct trial *trial, struct buffer *buffer)
{
    int room = (2 * trial->count + 2) * WIDEST_PAIR;
    char *address = allocate(buffer, (size_t)room * (size_t)trial->size, 1);
    for (int peer = 0; peer < trial->size; peer++) {
        const struct layout *layout = buffer->layouts[peer];
        buffer->displacements[peer] = peer * room + (layout->extent < 0 ? room - WIDEST_PAIR : 0);
        buffer->spans[peer] =
            (struct span){address + buffer->displacements[peer], (size_t)buffer->counts[peer], layout};
    }
    buffer->blocks =
        (struct blocks){{.address = address}, NUMBERS(buffer->counts), NUMBERS(buffer->displacements), buffer->layouts};
}

static void lay_out(const struct trial *trial, int rank, enum side side, struct buffer *buffer)
{
    enum shape shape = shape_at(trial, rank, side);
    if (shape == NOTHING)
        return;
    bool many_types = trial->operation == COLLECTIVE_ALLTOALLV && trial->types == MIXED_TYPES;
    for (int peer = 0; peer < trial->size; peer++) {
        const struct layout *layout = layout_for(trial, rank + (int)side + (many_types ? peer : 0));
        int elements = is_reduction(trial->operation) ? 1 : PAIR_BYTES / (int)layout->size;
        buffer->layouts[peer] = layout;
        buffer->counts[peer] = elements * (side == OUT ? amount(trial, rank, peer) : amount(trial, peer, rank));
    }
    if (many_types)
        lay_out_with_many_types(trial, buffer);
    else
        lay_out_with_one_type(trial, buffer, shape);
}

static bool is_in_place(const struct trial *trial, int rank)
{
    return trial->in_place && shape_at(trial, rank, OUT) != NOTHING && shape_at(trial, rank, IN) != NOTHING;
}

/* Makes the side that MPI_IN_PLACE stands for point into the other. */
static void overlay(const struct trial *trial, struct party *party)
{
    struct collective *collective = &party->collective;
    struct buffer *out = &party->buffers[OUT];
    struct buffer *in = &party->buffers[IN];
    bool scatters = trial->operation == COLLECTIVE_SCATTER || trial->operation == COLLECTIVE_SCATTERV;
    if (is_reduction(trial->operation)) {
        collective->in.first.address = collective->out.first.address;
        for (int peer = 0; peer < trial->size; peer++)
            in->spans[peer] = collective->in.first;
    } else if (scatters) {
        collective->in = (struct blocks){0};
        in->spans[collective->rank] = out->spans[collective->rank];
    } else {
        collective->out = (struct blocks){0};
        bool one_block = forms[trial->operation].shapes[OUT] == ONE_BLOCK;
        for (int peer = 0; peer < trial->size; peer++)
            out->spans[peer] = in->spans[one_block ? collective->rank : peer];
    }
}

static void set_up_party(const struct trial *trial, const struct rules *rules, int rank, struct party *party)
{
    for (enum side side = 0; side < SIDES; side++)
        lay_out(trial, rank, side, &party->buffers[side]);
    party->collective = (struct collective){.operation = trial->operation,
                                            .rank = rank,
                                            .size = trial->size,
                                            .root = forms[trial->operation].rooted ? trial->root : 0,
                                            .out = party->buffers[OUT].blocks,
                                            .in = party->buffers[IN].blocks,
                                            .in_place = is_in_place(trial, rank),
                                            .commutative = trial->reduction != COMPOSITION,
                                            .predefined_op = trial->reduction != COMPOSITION,
                                            .bytes = &byte_layout,
                                            .rules = rules};
    if (party->collective.in_place)
        overlay(trial, party);
}

/* Where the block from `source` must end up, in the expected memory. */
static struct span expected_block(const struct party *party, int source)
{
    struct span block = party->buffers[IN].spans[source];
    const struct buffer *in = &party->buffers[IN];
    bool inside = (uintptr_t)block.address - (uintptr_t)in->memory < in->bytes;
    const struct buffer *owner = inside ? in : &party->buffers[OUT];
    block.address = owner->expected + (block.address - owner->memory);
    return block;
}

static void expect_reduction(const struct trial *trial, const struct party *parties, int rank)
{
    int last = trial->size - 1;
    if (trial->operation == COLLECTIVE_SCAN || trial->operation == COLLECTIVE_EXSCAN)
        last = rank - (trial->operation == COLLECTIVE_EXSCAN);
    struct span result = expected_block(&parties[rank], 0);
    for (int source = last; source >= 0; source--) {
        struct span operand = parties[source].buffers[OUT].spans[rank];
        if (source == last)
            copy_data(operand, result);
        else
            reduce_data(operations[trial->reduction], operand, result);
    }
}

static void expect(const struct trial *trial, const struct party *parties, int rank)
{
    if (shape_at(trial, rank, IN) == NOTHING)
        return;
    if (is_reduction(trial->operation))
        expect_reduction(trial, parties, rank);
    else if (trial->operation == COLLECTIVE_BCAST)
        copy_data(parties[trial->root].collective.in.first, expected_block(&parties[rank], 0));
    else
        for (int source = 0; source < trial->size; source++)
            if (shape_at(trial, source, OUT) != NOTHING)
                copy_data(parties[source].buffers[OUT].spans[rank], expected_block(&parties[rank], source));
}

static const char *check_party(const struct trial *trial, const struct party *parties, int rank)
{
    if (trial->reduction == ROUNDING)
        return same_data(parties[0].collective.in.first, parties[rank].collective.in.first) ? NULL : "results differ";
    for (enum side side = 0; side < SIDES; side++) {
        const struct buffer *buffer = &parties[rank].buffers[side];
        if (buffer->memory && memcmp(buffer->memory, buffer->expected, buffer->bytes) != 0)
            return side == IN ? "a receive buffer is wrong" : "a send buffer is wrong";
    }
    return NULL;
}

static const char *run_parties(const struct trial *trial, const struct party *parties)
{
    struct schedule schedules[MOST_RANKS] = {0};
    for (int rank = 0; rank < trial->size; rank++) {
        expect(trial, parties, rank);
        collective_schedule(&schedules[rank], &parties[rank].collective);
    }
    const char *problem = execute_schedules(schedules, trial->size, operations[trial->reduction]);
    for (int rank = 0; rank < trial->size; rank++) {
        schedule_clear(&schedules[rank]);
        if (!problem)
            problem = check_party(trial, parties, rank);
    }
    return problem;
}

static void free_parties(struct party *parties, int size)
{
    for (int rank = 0; rank < size; rank++)
        for (enum side side = 0; side < SIDES; side++) {
            free(parties[rank].buffers[side].memory);
            free(parties[rank].buffers[side].expected);
        }
}

static uint32_t listed_host(const void *hosts, int rank)
{
    return ((const uint32_t *)hosts)[rank];
}

static const struct node_map *place_ranks(const struct trial *trial)
{
    uint32_t hosts[MOST_RANKS];
    uint32_t run = 0;
    for (uint32_t rank = 0; rank < (uint32_t)trial->size; rank++) {
        run += random_below(2);
        const uint32_t choices[] = {
            [OWN_HOSTS] = rank, [ONE_HOST] = 0,           [IN_BLOCKS] = rank / 3,
            [IN_RUNS] = run,    [ROUND_ROBIN] = rank % 3, [AT_RANDOM] = random_below((uint32_t)trial->size / 2 + 1)};
        hosts[rank] = 1000 - choices[trial->placement];
    }
    return node_map_new(trial->size, listed_host, hosts);
}

bool run_trial(const struct trial *trial, const struct rules *rules, unsigned needs)
{
    static struct party parties[MOST_RANKS];
    memset(parties, 0, (size_t)trial->size * sizeof *parties);
    const struct node_map *nodes = place_ranks(trial);
    for (int rank = 0; rank < trial->size; rank++) {
        set_up_party(trial, rules, rank, &parties[rank]);
        parties[rank].collective.nodes = nodes;
    }
    struct facts facts = collective_facts(&parties[0].collective);
    bool applies = (needs & ~facts.traits) == 0;
    const char *problem = applies ? run_parties(trial, parties) : NULL;
    free_parties(parties, trial->size);
    node_map_free(nodes);
    const struct rule *rule = rules_match(rules, trial->operation, &facts);
    if (problem)
        fail_msg("%s: %s by %s, segment %zu, radix %zu, fanout %zu, exchange %d, size %d, root %d, count %d, "
                 "in place %d, types %d, reduction %d, blocks %d, placement %d",
                 problem, operation_terms[trial->operation].name, rule->algorithm->name, rule->tuning.segment,
                 rule->tuning.radix, rule->tuning.fanout, rule->exchange, trial->size, trial->root, trial->count,
                 trial->in_place, trial->types, trial->reduction, trial->blocks, trial->placement);
    return applies;
}
