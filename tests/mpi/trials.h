/* A trial is one collective on any communicator, whose result is checked against the standard's definition.
 * Its datatype has gaps and its operation does not commute, and it frees both as soon as the call returns. */
#ifndef TESTS_MPI_TRIALS_H
#define TESTS_MPI_TRIALS_H

#include "manners.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_RANKS = 12, UNTOUCHED = 0xdead };
/* Elements in a block. A large one is not sent eagerly. */
enum { SMALL = MOST_RANKS, LARGE = 700 * MOST_RANKS };

/* MPICH's MPI_Reduce_scatter_block overruns its memory if the gap comes last. */
struct element {
    unsigned value, gap, tail;
};

enum operation {
    BCAST,
    GATHER,
    GATHERV,
    SCATTER,
    SCATTERV,
    ALLGATHER,
    ALLGATHERV,
    ALLTOALL,
    ALLTOALLV,
    ALLTOALLW,
    REDUCE,
    ALLREDUCE,
    REDUCE_SCATTER_BLOCK,
    REDUCE_SCATTER,
    SCAN,
    EXSCAN,
    OPERATIONS,
    OPERATIONS_BETWEEN_GROUPS = SCAN
};

/* In a PERSONAL one, each rank gets its own part of what is sent. */
enum { FROM_ROOT = 1, TO_ROOT = 2, PERSONAL = 4, IRREGULAR = 8, COMBINES = 16 };
static const int TRAITS[OPERATIONS] = {
    [BCAST] = FROM_ROOT,
    [GATHER] = TO_ROOT,
    [GATHERV] = TO_ROOT | IRREGULAR,
    [SCATTER] = FROM_ROOT | PERSONAL,
    [SCATTERV] = FROM_ROOT | PERSONAL | IRREGULAR,
    [ALLGATHERV] = IRREGULAR,
    [ALLTOALL] = PERSONAL,
    [ALLTOALLV] = PERSONAL | IRREGULAR,
    [ALLTOALLW] = PERSONAL | IRREGULAR,
    [REDUCE] = COMBINES | TO_ROOT,
    [ALLREDUCE] = COMBINES,
    [REDUCE_SCATTER_BLOCK] = COMBINES | PERSONAL,
    [REDUCE_SCATTER] = COMBINES | PERSONAL | IRREGULAR,
    [SCAN] = COMBINES,
    [EXSCAN] = COMBINES,
};

struct trial {
    /* The caller sets these. `in_place` is heeded where the data sent fills the buffer from its start. */
    enum operation operation;
    enum manner manner;
    int block, root, in_place;
    /* The peers are the ranks of the other group, or of the only one. */
    int is_inter, me, locals, peers, peer_in_world[MOST_RANKS];
    int room, round;
    struct element *out, *in;
    count_type counts[MOST_RANKS];
    displacement_type places[MOST_RANKS];
    MPI_Datatype types[MOST_RANKS];
    MPI_Request request;
};

/* Values are maps x -> a x + b on 16 bits, and are composed. */
static inline unsigned composed(unsigned left, unsigned right)
{
    return (left >> 16) * (right >> 16) << 16 | (((left & 0xffff) * (right >> 16) + right) & 0xffff);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the type */
static inline void compose(void *in, void *inout, count_type *count, MPI_Datatype *type)
{
    int bytes = 0;
    CHECK(MPI_Type_size(*type, &bytes) == MPI_SUCCESS && bytes == 2 * sizeof(unsigned));
    const struct element *left = in;
    struct element *right = inout;
    for (count_type i = 0; i < *count; i++)
        right[i].value = composed(left[i].value, right[i].value);
}

static inline int has(const struct trial *trial, int trait)
{
    return TRAITS[trial->operation] & trait;
}

static inline int is_root(const struct trial *trial)
{
    return trial->root == (trial->is_inter ? MPI_ROOT : trial->me);
}

static inline unsigned value_sent(const struct trial *trial, int sender, int place)
{
    return ((unsigned)place * 101 + (unsigned)sender * 7919 + (unsigned)trial->round * 31 + trial->operation) *
               2654435761U |
           1U << 16;
}

/* Irregular blocks are empty, half full or full, and lie in reverse order. */
static inline int count_between(const struct trial *trial, int sender, int receiver)
{
    return has(trial, IRREGULAR) ? (sender + (has(trial, PERSONAL) ? receiver : 1)) % 3 * trial->block / 2
                                 : trial->block;
}

static inline int place_of(const struct trial *trial, int owner, int owners)
{
    return (has(trial, IRREGULAR) ? owners - 1 - owner : owner) * trial->block;
}

/* Where a rank's share of a scattered reduction starts. Two groups must have the same total. */
static inline int share_start(const struct trial *trial, int owner)
{
    int share = trial->is_inter ? trial->block / MOST_RANKS * trial->peers : trial->block;
    return has(trial, IRREGULAR) && owner > 0 && owner < trial->locals ? (owner - 1) * share : owner * share;
}

static inline int share_of(const struct trial *trial, int owner)
{
    return share_start(trial, owner + 1) - share_start(trial, owner);
}

static inline void describe_ranks(struct trial *trial, MPI_Comm comm)
{
    MPI_Group world;
    MPI_Group peers;
    MPI_Comm_test_inter(comm, &trial->is_inter);
    MPI_Comm_rank(comm, &trial->me);
    MPI_Comm_size(comm, &trial->locals);
    MPI_Comm_group(MPI_COMM_WORLD, &world);
    (trial->is_inter ? MPI_Comm_remote_group : MPI_Comm_group)(comm, &peers);
    MPI_Group_size(peers, &trial->peers);
    for (int peer = 0; peer < trial->peers; peer++)
        MPI_Group_translate_ranks(peers, 1, &peer, world, &trial->peer_in_world[peer]);
    MPI_Group_free(&world);
    MPI_Group_free(&peers);
}

static inline void fill_buffers(struct trial *trial)
{
    trial->round++;
    for (int i = 0; i < trial->room; i++) {
        trial->out[i] = (struct element){value_sent(trial, rank, i), 0, 0};
        trial->in[i] = (struct element){trial->in_place ? trial->out[i].value : UNTOUCHED, UNTOUCHED, 0};
    }
}

static inline void describe_blocks(struct trial *trial, MPI_Datatype type)
{
    for (int peer = 0; peer < trial->peers; peer++) {
        trial->counts[peer] = count_between(trial, trial->peer_in_world[peer], rank);
        trial->places[peer] =
            place_of(trial, peer, trial->peers) * (trial->operation == ALLTOALLW ? (int)sizeof(struct element) : 1);
        trial->types[peer] = type;
    }
    for (int local = 0; trial->operation == REDUCE_SCATTER && local < trial->locals; local++)
        trial->counts[local] = share_of(trial, local);
}

#define CALL(...) IN_MANNER(trial->manner, &trial->request, __VA_ARGS__, comm)

static inline int call_collective(struct trial *trial, MPI_Datatype type, MPI_Op op, MPI_Comm comm)
{
    void *out = trial->in_place ? MPI_IN_PLACE : trial->out;
    void *in = trial->in;
    int block = trial->block;
    int root = trial->root;
    int own = count_between(trial, rank, root < 0 || !has(trial, FROM_ROOT) ? 0 : trial->peer_in_world[root]);
    const count_type *counts = trial->counts;
    const displacement_type *places = trial->places;
    switch (trial->operation) {
    case BCAST:
        return CALL(Bcast, Ibcast, is_root(trial) ? out : in, block, type, root);
    case GATHER:
        return CALL(Gather, Igather, out, block, type, in, block, type, root);
    case GATHERV:
        return CALL(Gatherv, Igatherv, out, own, type, in, counts, places, type, root);
    case SCATTER:
        return CALL(Scatter, Iscatter, out, block, type, in, block, type, root);
    case SCATTERV:
        return CALL(Scatterv, Iscatterv, out, counts, places, type, in, own, type, root);
    case ALLGATHER:
        return CALL(Allgather, Iallgather, out, block, type, in, block, type);
    case ALLGATHERV:
        return CALL(Allgatherv, Iallgatherv, out, own, type, in, counts, places, type);
    case ALLTOALL:
        return CALL(Alltoall, Ialltoall, out, block, type, in, block, type);
    case ALLTOALLV:
        return CALL(Alltoallv, Ialltoallv, out, counts, places, type, in, counts, places, type);
    case ALLTOALLW:
        return CALL(Alltoallw, Ialltoallw, out, counts, places, trial->types, in, counts, places, trial->types);
    case REDUCE:
        return CALL(Reduce, Ireduce, out, in, block, type, op, root);
    case ALLREDUCE:
        return CALL(Allreduce, Iallreduce, out, in, block, type, op);
    case REDUCE_SCATTER_BLOCK:
        return CALL(Reduce_scatter_block, Ireduce_scatter_block, out, in, share_of(trial, 0), type, op);
    case REDUCE_SCATTER:
        return CALL(Reduce_scatter, Ireduce_scatter, out, in, counts, type, op);
    case SCAN:
        return CALL(Scan, Iscan, out, in, block, type, op);
    default:
        return CALL(Exscan, Iexscan, out, in, block, type, op);
    }
}

static inline void begin_trial(struct trial *trial, MPI_Comm comm)
{
    MPI_Datatype type;
    MPI_Op op;
    MPI_Type_vector(2, 1, 2, MPI_UNSIGNED, &type);
    MPI_Type_commit(&type);
    FORM(MPI_Op_create)(compose, 0, &op);
    describe_ranks(trial, comm);
    describe_blocks(trial, type);
    trial->in_place &= trial->operation >= ALLTOALL && (!has(trial, TO_ROOT) || is_root(trial));
    trial->room = trial->block * (trial->locals > trial->peers ? trial->locals : trial->peers) + 1;
    trial->out = malloc(2 * (size_t)trial->room * sizeof *trial->out);
    trial->in = trial->out + trial->room;
    trial->request = MPI_REQUEST_NULL;
    fill_buffers(trial);
    CHECK(call_collective(trial, type, op, comm) == MPI_SUCCESS);
    MPI_Type_free(&type);
    MPI_Op_free(&op);
}

static inline void expect(struct trial *trial, int place, unsigned value)
{
    if (trial->in[place].value != value)
        fprintf(stderr, "operation %d in manner %d, at %d\n", trial->operation, trial->manner, place);
    CHECK(trial->in[place].value == value);
    trial->in[place].value = UNTOUCHED;
}

static inline void expect_blocks(struct trial *trial)
{
    int from = has(trial, PERSONAL) ? place_of(trial, trial->me, trial->locals) : 0;
    for (int peer = 0; peer < trial->peers; peer++) {
        int sender = trial->peer_in_world[peer];
        int to = has(trial, FROM_ROOT) ? 0 : place_of(trial, peer, trial->peers);
        for (int i = 0; (!has(trial, FROM_ROOT) || peer == trial->root) && i < count_between(trial, sender, rank); i++)
            expect(trial, to + i, value_sent(trial, sender, from + i));
    }
}

static inline void expect_combination(struct trial *trial)
{
    int senders = trial->operation >= SCAN ? trial->me + (trial->operation == SCAN) : trial->peers;
    int from = has(trial, PERSONAL) ? share_start(trial, trial->me) : 0;
    for (int i = 0; senders > 0 && i < (has(trial, PERSONAL) ? share_of(trial, trial->me) : trial->block); i++) {
        unsigned value = 1U << 16;
        for (int peer = 0; peer < senders; peer++)
            value = composed(value, value_sent(trial, trial->peer_in_world[peer], from + i));
        expect(trial, i, value);
    }
}

/* Once it is complete. It then readies the buffers for another start. */
static inline void check_trial(struct trial *trial)
{
    int receives = has(trial, TO_ROOT) ? is_root(trial) : trial->operation != BCAST || !is_root(trial);
    if (receives)
        (has(trial, COMBINES) ? expect_combination : expect_blocks)(trial);
    int may_be_changed = trial->in_place || (trial->operation == EXSCAN && trial->me == 0);
    for (int i = 0; i < trial->room; i++) {
        CHECK(trial->in[i].gap == UNTOUCHED && (may_be_changed || trial->in[i].value == UNTOUCHED));
        CHECK(trial->out[i].value == value_sent(trial, rank, i));
    }
    fill_buffers(trial);
}

static inline void run_trial(struct trial trial, MPI_Comm comm)
{
    begin_trial(&trial, comm);
    for (int runs = trial.manner == PERSISTENT ? STARTS : 1; runs > 0; runs--) {
        if (trial.manner == PERSISTENT)
            MPI_Start(&trial.request);
        CHECK(MPI_Wait(&trial.request, MPI_STATUS_IGNORE) == MPI_SUCCESS);
        CHECK((trial.request != MPI_REQUEST_NULL) == (trial.manner == PERSISTENT));
        check_trial(&trial);
    }
    if (trial.manner == PERSISTENT)
        MPI_Request_free(&trial.request);
    free(trial.out);
}

#endif
