/* collectives/algorithms.h: every algorithm, with its name and what it needs of a collective. */
#ifndef COLLECTIVES_ALGORITHMS_H
#define COLLECTIVES_ALGORITHMS_H

#include "collectives/collective.h"

/* Appends this rank's steps. */
typedef void schedule_builder(struct schedule *schedule, const struct collective *collective);

/* Each holds at all the ranks of a collective or at none, in the operations that it is used for. */
enum trait {
    POWER_OF_TWO = 1 << 0, /* of ranks */
    COMMUTATIVE = 1 << 1,
    PREDEFINED_OP = 1 << 2,
    PREDEFINED_TYPE = 1 << 3,
    IN_PLACE = 1 << 4,
    EQUAL_BLOCKS = 1 << 5,
    DIVISIBLE = 1 << 6,    /* no fewer elements than the largest power of two within the number of ranks */
    REGULAR_FORM = 1 << 7, /* an allgather, not an allgatherv */
};

struct algorithm {
    enum collective_operation operation;
    const char *name; /* SimGrid's, if it has the same algorithm */
    schedule_builder *build;
    unsigned needs; /* traits */
};

/* The rows of an operation are together. The last row has no name. */
extern const struct algorithm collective_algorithms[];

/* What collective_schedule runs. */
schedule_builder *collective_choose(const struct collective *collective, const struct collective_config *config);

/* A flat algorithm sends every block; its sparse form leaves out the empty ones. */
schedule_builder barrier_flat, barrier_dissemination;
schedule_builder bcast_binomial, bcast_scatter_doubling, bcast_scatter_ring;
schedule_builder gather_flat, gather_sparse, gather_binomial;
schedule_builder scatter_flat, scatter_sparse, scatter_binomial;
schedule_builder allgather_flat, allgather_doubling, allgather_bruck, allgather_ring, allgather_pipelined_ring;
schedule_builder alltoall_flat, alltoall_scattered, alltoall_scattered_at_once, alltoall_bruck;
schedule_builder alltoall_pairwise, alltoall_shifted, alltoall_swap;
schedule_builder reduce_flat, reduce_linear, reduce_binomial, reduce_scatter_gather;
schedule_builder allreduce_reduce_bcast, allreduce_doubling, allreduce_scatter_allgather;
schedule_builder reduce_scatter_through_root, reduce_scatter_halving, reduce_scatter_mirrored;
schedule_builder reduce_scatter_doubling, reduce_scatter_pairwise;
schedule_builder scan_flat, scan_doubling;

#endif
