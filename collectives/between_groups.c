/* The collectives of an intercommunicator. Where all of a group need the same data, it crosses once, between the two
 * ranks 0, and each group does the rest by its usual rules. */
#include "collectives/patterns/blocks.h"
#include "collectives/patterns/phases.h"

/* `local` is the same collective, on this rank's own group. */
typedef void builder(struct schedule *schedule, const struct collective *local, int remote_size);

static int remote(const struct collective *local, int rank)
{
    return local->size + rank;
}

static void run_phase(struct schedule *schedule, struct collective phase)
{
    collective_phase(schedule, &phase);
}

static void leaders_exchange(struct schedule *schedule, const struct collective *local, struct span out, struct span in)
{
    if (local->rank == 0)
        schedule_exchange(schedule, out, remote(local, 0), in, remote(local, 0));
}

static struct span leader_scratch(struct schedule *schedule, const struct collective *local, struct span like)
{
    return schedule_scratch(schedule, local->rank == 0 ? like.count : 0, like.layout);
}

/* Only rank 0 gets the result. */
static struct span reduce_locally(struct schedule *schedule, const struct collective *local, struct span operand)
{
    struct span result = leader_scratch(schedule, local, operand);
    run_phase(schedule, phase_of_reduce(local, operand, result, 0));
    return result;
}

static void barrier(struct schedule *schedule, const struct collective *local, int remote_size)
{
    (void)remote_size;
    collective_phase(schedule, local);
    leaders_exchange(schedule, local, no_data(local), no_data(local));
    collective_phase(schedule, local);
}

static void bcast(struct schedule *schedule, const struct collective *local, int remote_size)
{
    (void)remote_size;
    if (local->root == ROOT_IS_HERE) {
        schedule_send(schedule, local->in.first, remote(local, 0));
        return;
    }
    if (local->rank == 0)
        schedule_receive(schedule, local->in.first, remote(local, local->root));
    run_phase(schedule, phase_of_bcast(local, local->in.first, 0));
}

static void gather(struct schedule *schedule, const struct collective *local, int remote_size)
{
    if (local->root != ROOT_IS_HERE)
        schedule_send(schedule, local->out.first, remote(local, local->root));
    for (int rank = 0; local->root == ROOT_IS_HERE && rank < remote_size; rank++)
        schedule_post_receive(schedule, block_at(&local->in, rank), remote(local, rank));
    schedule_wait_all(schedule);
}

static void scatter(struct schedule *schedule, const struct collective *local, int remote_size)
{
    if (local->root != ROOT_IS_HERE)
        schedule_receive(schedule, local->in.first, remote(local, local->root));
    for (int rank = 0; local->root == ROOT_IS_HERE && rank < remote_size; rank++)
        schedule_post_send(schedule, block_at(&local->out, rank), remote(local, rank));
    schedule_wait_all(schedule);
}

static void allgather(struct schedule *schedule, const struct collective *local, int remote_size)
{
    size_t bytes = span_bytes(local->out.first);
    struct span ours = byte_scratch(schedule, local, local->rank == 0 ? bytes * (size_t)local->size : 0);
    struct span theirs = blocks_joined(&local->in, remote_size);
    struct collective phase = *local;
    phase.operation = COLLECTIVE_GATHER;
    phase.root = 0;
    phase.in = (struct blocks){.first = local->rank == 0 ? span_slice(ours, 0, bytes) : (struct span){0}};
    collective_phase(schedule, &phase);
    leaders_exchange(schedule, local, ours, theirs);
    run_phase(schedule, phase_of_bcast(local, theirs, 0));
}

/* In round k, a rank sends to the one k places further in the other group. */
static void pairwise(struct schedule *schedule, const struct collective *local, int remote_size)
{
    int rounds = local->size > remote_size ? local->size : remote_size;
    for (int round = 0; round < rounds; round++) {
        int source = (local->rank + rounds - round) % rounds;
        int destination = (local->rank + round) % rounds;
        if (source < remote_size)
            schedule_post_receive(schedule, block_at(&local->in, source), remote(local, source));
        if (destination < remote_size)
            schedule_post_send(schedule,
                               local->operation == COLLECTIVE_ALLGATHERV ? local->out.first
                                                                         : block_at(&local->out, destination),
                               remote(local, destination));
        schedule_wait_all(schedule);
        schedule_recycle(schedule, NO_STEP);
    }
}

static void reduce(struct schedule *schedule, const struct collective *local, int remote_size)
{
    (void)remote_size;
    if (local->root == ROOT_IS_HERE) {
        schedule_receive(schedule, local->in.first, remote(local, 0));
        return;
    }
    struct span result = reduce_locally(schedule, local, local->out.first);
    if (local->rank == 0)
        schedule_send(schedule, result, remote(local, local->root));
}

static void allreduce(struct schedule *schedule, const struct collective *local, int remote_size)
{
    (void)remote_size;
    leaders_exchange(schedule, local, reduce_locally(schedule, local, local->out.first), local->in.first);
    run_phase(schedule, phase_of_bcast(local, local->in.first, 0));
}

static void reduce_scatter(struct schedule *schedule, const struct collective *local, int remote_size)
{
    (void)remote_size;
    struct span vector = blocks_joined(&local->out, local->size);
    struct span theirs = leader_scratch(schedule, local, vector);
    leaders_exchange(schedule, local, reduce_locally(schedule, local, vector), theirs);
    run_phase(schedule, phase_of_scatter(schedule, local, theirs));
}

/* MPI defines no scan between groups. */
static builder *const BUILDERS[COLLECTIVE_OPERATIONS] = {
    [COLLECTIVE_BARRIER] = barrier,
    [COLLECTIVE_BCAST] = bcast,
    [COLLECTIVE_GATHER] = gather,
    [COLLECTIVE_GATHERV] = gather,
    [COLLECTIVE_SCATTER] = scatter,
    [COLLECTIVE_SCATTERV] = scatter,
    [COLLECTIVE_ALLGATHER] = allgather,
    [COLLECTIVE_ALLGATHERV] = pairwise,
    [COLLECTIVE_ALLTOALL] = pairwise,
    [COLLECTIVE_ALLTOALLV] = pairwise,
    [COLLECTIVE_REDUCE] = reduce,
    [COLLECTIVE_ALLREDUCE] = allreduce,
    [COLLECTIVE_REDUCE_SCATTER] = reduce_scatter,
};

void collective_between_groups(struct schedule *schedule, const struct collective *collective)
{
    struct collective local = *collective;
    local.remote_size = 0;
    if (collective->root != ROOT_IS_BESIDE)
        BUILDERS[collective->operation](schedule, &local, collective->remote_size);
}
