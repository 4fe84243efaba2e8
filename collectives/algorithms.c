#include "collectives/algorithms.h"

#include "kernel/base/text.h"

const struct parameter_term parameter_terms[] = {
    {SEGMENT, "segment", "the most bytes in one message; 0 for no limit", offsetof(struct tuning, segment), 0, true},
    {RADIX, "radix", "the base of a k-nomial tree", offsetof(struct tuning, radix), 2, false},
    {FANOUT, "fanout", "the number of chains", offsetof(struct tuning, fanout), 1, false},
    {BATCH, "batch", "the number of peers at a time", offsetof(struct tuning, batch), 1, false},
    {0},
};

/* clang-format off */
#define SEGMENTS_OF(bytes) .takes = SEGMENT, .tuning = {.segment = (size_t)(bytes)}
#define CHAINS(number, bytes) .takes = SEGMENT | FANOUT, .tuning = {.segment = (size_t)(bytes), .fanout = (number)}
#define KNOMIAL(base) .takes = SEGMENT | RADIX, .tuning = {.radix = (base)}
#define NODE_AWARE .node_aware = true
#define BATCHES_OF(peers) .takes = BATCH, .tuning = {.batch = (peers)}
/* clang-format on */

static const struct algorithm barriers[] = {
    {"ompi_basic_linear", barrier_flat, .help = "all report to rank 0, which answers all at once"},
    {"linear", barrier_linear, .help = "all report to rank 0, which answers one at a time"},
    {"ompi_bruck", barrier_dissemination, .help = "dissemination"},
    {"ompi_recursivedoubling", barrier_doubling, "recursive doubling", .aliases = "ompi_two_procs mvapich2_pair"},
    {"ompi_tree", barrier_binomial, .help = "up a binomial tree, and down again"},
    {"ompi_doublering", barrier_double_ring, .help = "twice round a ring"},
    {"mpich_smp", barrier_two_level, "within each node, then among leaders, as the rules choose", NODE_AWARE},
    {0},
};

static const struct algorithm bcasts[] = {
    {"flattree", bcast_flat, .help = "the root posts all its sends at once"},
    {"binomial_tree", bcast_binomial, .help = "binomial tree, by blocking sends, farthest child first"},
    {"binomial", bcast_spread_binomial, "binomial tree, with sends posted together, nearest child first",
     SEGMENTS_OF(0)},
    {"knomial", bcast_knomial, "k-nomial tree", "mvapich2_knomial_intra_node", KNOMIAL(4)},
    {"binary", bcast_binary, "binary tree", SEGMENTS_OF(0)},
    {"NTSB", bcast_binary, "binary tree, as a pipeline", SEGMENTS_OF(8 * KIB)},
    {"ompi_split_bintree", bcast_split_binary, "one half down each side of a binary tree, then a swap",
     SEGMENTS_OF(8 * KIB)},
    {"chain", bcast_chains, "chains of ranks from the root", CHAINS(1, 0)},
    {"NTSL", bcast_chains, "a chain, as a pipeline of short segments", "NTSL_Isend", CHAINS(1, 8 * KIB)},
    {"ompi_pipeline", bcast_chains, "a chain, as a pipeline of long segments", CHAINS(1, 128 * KIB)},
    {"scatter_rdb_allgather", bcast_scatter_doubling, .help = "binomial scatter, then recursive doubling"},
    {"scatter_LR_allgather", bcast_scatter_ring, .help = "binomial scatter, then a ring"},
    {"two_level", bcast_two_level, "to the root's leader, among leaders, then within each node, as the rules choose",
     NODE_AWARE},
    {"two_level_home_first", bcast_two_level_home_first, "the same, but the root first serves its own node",
     NODE_AWARE},
    {"SMP_binomial", bcast_two_level_binomial, "binomial_tree among leaders, then within each node", NODE_AWARE},
    {"SMP_binary", bcast_two_level_binary, "binary among leaders, then within each node", SEGMENTS_OF(8 * KIB),
     NODE_AWARE},
    {"SMP_linear", bcast_two_level_chains, "chain among leaders, then within each node", CHAINS(1, 8 * KIB),
     NODE_AWARE},
    {0},
};

static const struct algorithm gathers[] = {
    {"flat", gather_flat, .help = "the root posts all its receives at once"},
    {"ompi_basic_linear", gather_linear, .help = "the root receives from one rank at a time"},
    {"ompi_linear_sync", gather_invited, "the root invites each rank, and waits for its first segment",
     SEGMENTS_OF(32 * KIB)},
    {"ompi_binomial", gather_binomial, .help = "binomial tree"},
    {0},
};

static const struct algorithm gathervs[] = {
    {"flat", gather_flat, .help = "the root posts all its receives at once"},
    {"sparse", gather_sparse, .help = "the same, without the empty blocks"},
    {"sparse_synchronous", gather_sparse_synchronous, .help = "as sparse, by synchronous sends"},
    {"sparse_linear", gather_sparse_linear, .help = "one rank at a time, without the empty blocks"},
    {0},
};

static const struct algorithm scatters[] = {
    {"flat", scatter_flat, "the root posts all its sends at once", .aliases = "ompi_linear_nb"},
    {"ompi_basic_linear", scatter_linear, .help = "the root sends to one rank at a time"},
    {"ompi_binomial", scatter_binomial, .help = "binomial tree"},
    {0},
};

static const struct algorithm scattervs[] = {
    {"flat", scatter_flat, .help = "the root posts all its sends at once"},
    {"sparse", scatter_sparse, .help = "the same, without the empty blocks"},
    {"sparse_linear", scatter_sparse_linear, .help = "one rank at a time, without the empty blocks"},
    {0},
};

static const struct algorithm allgathers[] = {
    {"flat", allgather_flat, "all transfers at once", .aliases = "spreading_simple"},
    {"rdb", allgather_doubling, .help = "recursive doubling"},
    {"bruck", allgather_bruck, .help = "Bruck's algorithm"},
    {"NTSLR", allgather_ring, "blocks pass round a ring", .aliases = "NTSLR_NB"},
    {"ompi_neighborexchange", allgather_neighbours, "neighbour exchange", .needs = EVEN},
    {"ring", alltoall_shifted, .help = "step i sends to rank + i, and receives from rank - i"},
    {"pair", alltoall_pairwise, "step i swaps with rank XOR i", .needs = POWER_OF_TWO},
    {"GB", allgather_gather_bcast, .help = "a gather to rank 0, then a bcast, each as the rules choose"},
    {0},
};

static const struct algorithm allgathervs[] = {
    {"flat", allgather_flat, .help = "all transfers at once"},
    {"mpich_rdb", allgather_doubling, .help = "recursive doubling"},
    {"ompi_bruck", allgather_bruck, .help = "Bruck's algorithm"},
    {"NTSLR", allgather_ring, .help = "blocks pass round a ring"},
    {"mpich_ring", allgather_pipelined_ring, "the same in segments, without the empty blocks", SEGMENTS_OF(32 * KIB)},
    {"ompi_neighborexchange", allgather_neighbours, "neighbour exchange", .needs = EVEN},
    {"ring", alltoall_shifted, .help = "step i sends to rank + i, and receives from rank - i"},
    {"pair", alltoall_pairwise, "step i swaps with rank XOR i", .needs = POWER_OF_TWO},
    {"GB", allgather_gather_bcast, .help = "a gatherv to rank 0, then a bcast, each as the rules choose"},
    {0},
};

static const struct algorithm alltoalls[] = {
    {"basic_linear", alltoall_scattered_at_once, .help = "all transfers at once, nearest peer first"},
    {"scattered", alltoall_scattered, "the same in batches, without the empty blocks", BATCHES_OF(32)},
    {"mvapich2_scatter_dest", alltoall_scattered, "as scattered, in small batches", BATCHES_OF(4)},
    {"bruck", alltoall_bruck, .help = "Bruck's algorithm"},
    {"ring", alltoall_shifted, .help = "step i sends to rank + i, and receives from rank - i"},
    {"pair", alltoall_pairwise, "step i swaps with rank XOR i", .needs = POWER_OF_TWO},
    {"pairwise", alltoall_pairwise, .help = "pair on a power of two of ranks, and otherwise ring"},
    {"swap", alltoall_swap, "swaps with each peer in rank order", .needs = IN_PLACE},
    {"swap_outwards", alltoall_swap_outwards, "swaps with the two peers at each distance", .needs = IN_PLACE},
    {0},
};

static const struct algorithm alltoallvs[] = {
    {"flat", alltoall_flat, "all transfers at once, in rank order", .aliases = "ompi_basic_linear"},
    {"sparse", alltoall_sparse, .help = "the same, without the empty blocks"},
    {"scattered", alltoall_scattered, "in batches, nearest peer first, without the empty blocks", BATCHES_OF(32)},
    {"shifted", alltoall_shifted, .help = "step i sends to rank + i, and receives from rank - i"},
    {"pair", alltoall_pairwise, "step i swaps with rank XOR i", .needs = POWER_OF_TWO},
    {"ring", alltoall_pairwise, .help = "pair on a power of two of ranks, and otherwise shifted"},
    {"swap", alltoall_swap, "swaps with each peer in rank order", .needs = IN_PLACE},
    {"swap_outwards", alltoall_swap_outwards, "swaps with the two peers at each distance", .needs = IN_PLACE},
    {0},
};

static const struct algorithm reduces[] = {
    {"flat", reduce_flat, "the root posts all its receives at once", .needs = COMMUTATIVE},
    {"ompi_basic_linear", reduce_linear, "the root receives from one rank at a time, last first",
     .aliases = "flat_tree"},
    {"binomial", reduce_binomial, .help = "binomial tree, from one child at a time"},
    {"ompi_binomial", reduce_knomial, "binomial tree, with receives posted one ahead", .needs = COMMUTATIVE,
     KNOMIAL(2)},
    {"mvapich2_knomial", reduce_knomial, "k-nomial tree", .needs = COMMUTATIVE, KNOMIAL(4)},
    {"ompi_binary", reduce_binary, "binary tree", .needs = COMMUTATIVE, SEGMENTS_OF(32 * KIB)},
    {"ompi_in_order_binary", reduce_ordered_binary, "binary tree in rank order, through the last rank", SEGMENTS_OF(0)},
    {"ompi_chain", reduce_chains, "chains of ranks to the root", .needs = COMMUTATIVE, CHAINS(4, 64 * KIB)},
    {"NTSL", reduce_chains, "a chain, as a pipeline of short segments", .needs = COMMUTATIVE, CHAINS(1, 8 * KIB)},
    {"ompi_pipeline", reduce_chains, "a chain, as a pipeline of long segments", .needs = COMMUTATIVE,
     CHAINS(1, 64 * KIB)},
    {"scatter_gather", reduce_scatter_gather, .help = "Rabenseifner's: recursive halving, then a gather"},
    {"rab", reduce_scatter_gather_by_halves, .help = "the same, but surplus ranks first swap halves with a neighbour"},
    {"two_level", reduce_two_level, "within each node, then among leaders to rank 0, as the rules choose",
     "mvapich2_two_level", COMMUTATIVE, NODE_AWARE},
    {"two_level_home_last", reduce_two_level_home_last, "the same, but straight to the root's node, which reduces last",
     .needs = COMMUTATIVE, NODE_AWARE},
    {0},
};

static const struct algorithm allreduces[] = {
    {"through_root", allreduce_through_root, .help = "SimGrid's default reduce to rank 0, then binomial_tree"},
    {"linear", allreduce_linear, .help = "rank 0 receives from one rank at a time, then sends to all at once"},
    {"redbcast", allreduce_reduce_bcast, .help = "a reduce to rank 0, then a bcast, each as the rules choose"},
    {"rdb", allreduce_doubling, .help = "recursive doubling"},
    {"rab_rdb", allreduce_scatter_allgather, "Rabenseifner's: recursive halving, then doubling",
     .aliases = "rab1 mvapich2_rs"},
    {"rab_long_tail", allreduce_scatter_allgather_long_tail,
     .help = "the same, with all spare elements in the last part"},
    {"rab", allreduce_scatter_allgather_by_halves,
     .help = "the same, but surplus ranks first swap halves with a neighbour"},
    {"ompi_ring_segmented", allreduce_ring, "parts pass twice round a ring", .needs = COMMUTATIVE, SEGMENTS_OF(MIB)},
    {"lr", allreduce_equal_ring, "equal parts pass twice round a ring; the rest is another allreduce",
     .needs = COMMUTATIVE},
    {"two_level", allreduce_two_level,
     "a reduce within each node, an allreduce among leaders and a bcast, as the rules choose", "mvapich2_two_level",
     COMMUTATIVE, NODE_AWARE},
    {"smp_binomial", allreduce_two_level_binomial, "binomial trees within each node and among leaders",
     .needs = COMMUTATIVE, NODE_AWARE},
    {"smp_rdb", allreduce_two_level_doubling, "binomial trees within each node, and rdb among leaders",
     .needs = COMMUTATIVE, NODE_AWARE},
    {"smp_rsag_lr", allreduce_two_level_ring, "binomial trees within each node, and a ring among leaders", "smp_rsag",
     COMMUTATIVE, NODE_AWARE},
    {"smp_rsag_rab", allreduce_two_level_scatter_allgather,
     "binomial trees within each node, and rab_rdb among leaders", .needs = COMMUTATIVE, NODE_AWARE},
    {0},
};

static const struct algorithm reduce_scatters[] = {
    {"through_root", reduce_scatter_through_root, .help = "SimGrid's default reduce to rank 0, then a flat scatter"},
    {"redscatter", reduce_scatter_in_phases,
     .help = "a reduce to rank 0, then a scatter or scatterv, each as the rules choose"},
    {"ompi_basic_recursivehalving", reduce_scatter_halving, "recursive halving, farthest partner first",
     .needs = COMMUTATIVE},
    {"mpich_noncomm", reduce_scatter_mirrored, "recursive halving, nearest partner first",
     .needs = POWER_OF_TWO | EQUAL_BLOCKS},
    {"ompi_butterfly", reduce_scatter_butterfly, .help = "recursive halving, nearest partner first, then a swap"},
    {"mpich_rdb", reduce_scatter_doubling, .help = "recursive doubling"},
    {"mpich_pair", reduce_scatter_pairwise, "step i sends a block to rank + i", .needs = COMMUTATIVE},
    {"ompi_ring", reduce_scatter_ring, "blocks pass round a ring", .needs = COMMUTATIVE},
    {0},
};

static const struct algorithm scans[] = {
    {"flat", scan_flat, .help = "each rank sends to all higher ranks at once"},
    {"rdb", scan_doubling, .help = "recursive doubling"},
    {"chain", scan_chain, .help = "the total passes from each rank to the next"},
    {"two_level", scan_two_level, "within each node, then among leaders, as the rules choose",
     .needs = CONSECUTIVE_NODES, NODE_AWARE},
    {0},
};

static const struct algorithm exscans[] = {
    {"flat", scan_flat, .help = "each rank sends to all higher ranks at once"},
    {"rdb", scan_doubling, .help = "recursive doubling"},
    {"chain", scan_chain, .help = "the total passes from each rank to the next"},
    {0},
};

const struct algorithm *const collective_algorithms[COLLECTIVE_OPERATIONS] = {
    [COLLECTIVE_BARRIER] = barriers,
    [COLLECTIVE_BCAST] = bcasts,
    [COLLECTIVE_GATHER] = gathers,
    [COLLECTIVE_GATHERV] = gathervs,
    [COLLECTIVE_SCATTER] = scatters,
    [COLLECTIVE_SCATTERV] = scattervs,
    [COLLECTIVE_ALLGATHER] = allgathers,
    [COLLECTIVE_ALLGATHERV] = allgathervs,
    [COLLECTIVE_ALLTOALL] = alltoalls,
    [COLLECTIVE_ALLTOALLV] = alltoallvs,
    [COLLECTIVE_REDUCE] = reduces,
    [COLLECTIVE_ALLREDUCE] = allreduces,
    [COLLECTIVE_REDUCE_SCATTER] = reduce_scatters,
    [COLLECTIVE_SCAN] = scans,
    [COLLECTIVE_EXSCAN] = exscans,
};

static void do_nothing(struct schedule *schedule, const struct collective *collective)
{
    (void)schedule;
    (void)collective;
}

const struct algorithm algorithm_of_nothing = {"nothing", do_nothing, "no message is sent", .needs = EMPTY};

const struct algorithm *algorithm_named(enum collective_operation operation, const char *name)
{
    for (const struct algorithm *algorithm = collective_algorithms[operation]; algorithm->name; algorithm++)
        if (text_same_name(name, algorithm->name) ||
            (algorithm->aliases && text_word_index(algorithm->aliases, name) >= 0))
            return algorithm;
    return NULL;
}
