/* collectives/algorithms.h: every algorithm, with its names, its parameters and what it needs of a collective. */
#ifndef COLLECTIVES_ALGORITHMS_H
#define COLLECTIVES_ALGORITHMS_H

#include "collectives/facts.h"

enum parameter { SEGMENT = 1 << 0, RADIX = 1 << 1, FANOUT = 1 << 2, BATCH = 1 << 3 };

struct parameter_term {
    enum parameter parameter;
    const char *name, *meaning;
    size_t offset; /* in a struct tuning */
    size_t least;
    bool is_size;
};
/* The last row has no name. */
extern const struct parameter_term parameter_terms[];

static inline size_t *tuning_field(struct tuning *tuning, const struct parameter_term *term)
{
    return (size_t *)(void *)((char *)tuning + term->offset);
}

struct algorithm {
    const char *name; /* SimGrid's, if it has the same algorithm */
    schedule_builder *build;
    const char *help;
    const char *aliases;  /* more of SimGrid's names, separated by spaces; or NULL */
    unsigned needs;       /* traits */
    unsigned takes;       /* parameters */
    struct tuning tuning; /* unless a rule says otherwise */
    bool node_aware;      /* then its rules do not hold in the phases of such an algorithm */
};

/* The last row of each operation has no name. */
extern const struct algorithm *const collective_algorithms[COLLECTIVE_OPERATIONS];
/* For any operation, but only in a rule. */
extern const struct algorithm algorithm_of_nothing;
/* NULL if there is none of that name or alias. */
const struct algorithm *algorithm_named(enum collective_operation operation, const char *name);

/* A flat algorithm posts its transfers together, and a linear one takes them in turn. Both send every block, and
 * their sparse forms leave out the empty ones. */
schedule_builder barrier_flat, barrier_linear, barrier_dissemination, barrier_doubling, barrier_binomial;
schedule_builder barrier_double_ring;
schedule_builder bcast_flat, bcast_binomial, bcast_scatter_doubling, bcast_scatter_ring;
schedule_builder bcast_chains, bcast_binary, bcast_spread_binomial, bcast_knomial, bcast_split_binary;
schedule_builder gather_flat, gather_sparse, gather_sparse_synchronous, gather_linear, gather_sparse_linear;
schedule_builder gather_binomial, gather_invited;
schedule_builder scatter_flat, scatter_sparse, scatter_linear, scatter_sparse_linear, scatter_binomial;
schedule_builder allgather_flat, allgather_doubling, allgather_bruck, allgather_ring, allgather_pipelined_ring;
schedule_builder allgather_neighbours, allgather_gather_bcast;
schedule_builder alltoall_flat, alltoall_sparse, alltoall_scattered, alltoall_scattered_at_once, alltoall_bruck;
schedule_builder alltoall_pairwise, alltoall_shifted, alltoall_swap, alltoall_swap_outwards;
schedule_builder reduce_flat, reduce_linear, reduce_binomial, reduce_scatter_gather, reduce_scatter_gather_by_halves;
schedule_builder reduce_chains, reduce_binary, reduce_knomial, reduce_ordered_binary;
schedule_builder allreduce_through_root, allreduce_linear, allreduce_reduce_bcast, allreduce_doubling;
schedule_builder allreduce_scatter_allgather, allreduce_scatter_allgather_by_halves;
schedule_builder allreduce_scatter_allgather_long_tail, allreduce_ring, allreduce_equal_ring;
schedule_builder reduce_scatter_through_root, reduce_scatter_in_phases, reduce_scatter_halving, reduce_scatter_mirrored;
schedule_builder reduce_scatter_doubling, reduce_scatter_pairwise, reduce_scatter_ring, reduce_scatter_butterfly;
schedule_builder scan_flat, scan_doubling, scan_chain;

schedule_builder barrier_two_level, bcast_two_level, bcast_two_level_home_first, bcast_two_level_binomial;
schedule_builder bcast_two_level_binary, bcast_two_level_chains, reduce_two_level, reduce_two_level_home_last;
schedule_builder allreduce_two_level, allreduce_two_level_binomial, allreduce_two_level_doubling;
schedule_builder allreduce_two_level_ring, allreduce_two_level_scatter_allgather, scan_two_level;

/* Phases of the others. */
schedule_builder allreduce_binomial;
/* What SimGrid's default allreduce and reduce-scatter start with, whatever the rules: flat, or else linear. */
schedule_builder reduce_as_simgrid;

#endif
