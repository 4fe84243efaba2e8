#include "collectives/algorithms.h"

const struct algorithm collective_algorithms[] = {
    {COLLECTIVE_BARRIER, "ompi_basic_linear", barrier_flat, 0},
    {COLLECTIVE_BARRIER, "ompi_bruck", barrier_dissemination, 0},

    {COLLECTIVE_BCAST, "binomial_tree", bcast_binomial, 0},
    {COLLECTIVE_BCAST, "scatter_rdb_allgather", bcast_scatter_doubling, 0},
    {COLLECTIVE_BCAST, "scatter_LR_allgather", bcast_scatter_ring, 0},

    {COLLECTIVE_GATHER, "flat", gather_flat, 0},
    {COLLECTIVE_GATHER, "ompi_binomial", gather_binomial, 0},
    {COLLECTIVE_GATHERV, "flat", gather_flat, 0},
    {COLLECTIVE_GATHERV, "sparse", gather_sparse, 0},

    {COLLECTIVE_SCATTER, "flat", scatter_flat, 0},
    {COLLECTIVE_SCATTER, "ompi_binomial", scatter_binomial, 0},
    {COLLECTIVE_SCATTERV, "flat", scatter_flat, 0},
    {COLLECTIVE_SCATTERV, "sparse", scatter_sparse, 0},

    {COLLECTIVE_ALLGATHER, "flat", allgather_flat, 0},
    {COLLECTIVE_ALLGATHER, "rdb", allgather_doubling, 0},
    {COLLECTIVE_ALLGATHER, "bruck", allgather_bruck, 0},
    {COLLECTIVE_ALLGATHER, "NTSLR", allgather_ring, 0},
    {COLLECTIVE_ALLGATHER, "ring", alltoall_shifted, 0},
    {COLLECTIVE_ALLGATHER, "pair", alltoall_pairwise, POWER_OF_TWO},

    {COLLECTIVE_ALLGATHERV, "flat", allgather_flat, 0},
    {COLLECTIVE_ALLGATHERV, "mpich_rdb", allgather_doubling, 0},
    {COLLECTIVE_ALLGATHERV, "ompi_bruck", allgather_bruck, 0},
    {COLLECTIVE_ALLGATHERV, "mpich_ring", allgather_pipelined_ring, 0},
    {COLLECTIVE_ALLGATHERV, "ring", alltoall_shifted, 0},
    {COLLECTIVE_ALLGATHERV, "pair", alltoall_pairwise, POWER_OF_TWO},

    {COLLECTIVE_ALLTOALL, "basic_linear", alltoall_scattered_at_once, 0},
    {COLLECTIVE_ALLTOALL, "scattered", alltoall_scattered, 0},
    {COLLECTIVE_ALLTOALL, "bruck", alltoall_bruck, 0},
    {COLLECTIVE_ALLTOALL, "ring", alltoall_shifted, 0},
    {COLLECTIVE_ALLTOALL, "pair", alltoall_pairwise, POWER_OF_TWO},
    {COLLECTIVE_ALLTOALL, "pairwise", alltoall_pairwise, 0},
    {COLLECTIVE_ALLTOALL, "swap", alltoall_swap, IN_PLACE},

    {COLLECTIVE_ALLTOALLV, "flat", alltoall_flat, 0},
    {COLLECTIVE_ALLTOALLV, "scattered", alltoall_scattered, 0},
    {COLLECTIVE_ALLTOALLV, "ring", alltoall_pairwise, 0},
    {COLLECTIVE_ALLTOALLV, "pair", alltoall_pairwise, POWER_OF_TWO},
    {COLLECTIVE_ALLTOALLV, "swap", alltoall_swap, IN_PLACE},

    {COLLECTIVE_REDUCE, "flat", reduce_flat, COMMUTATIVE},
    {COLLECTIVE_REDUCE, "ompi_basic_linear", reduce_linear, 0},
    {COLLECTIVE_REDUCE, "binomial", reduce_binomial, 0},
    {COLLECTIVE_REDUCE, "scatter_gather", reduce_scatter_gather, 0},

    {COLLECTIVE_ALLREDUCE, "redbcast", allreduce_reduce_bcast, 0},
    {COLLECTIVE_ALLREDUCE, "rdb", allreduce_doubling, 0},
    {COLLECTIVE_ALLREDUCE, "rab_rdb", allreduce_scatter_allgather, 0},

    {COLLECTIVE_REDUCE_SCATTER, "through_root", reduce_scatter_through_root, EQUAL_BLOCKS},
    {COLLECTIVE_REDUCE_SCATTER, "ompi_basic_recursivehalving", reduce_scatter_halving, COMMUTATIVE},
    {COLLECTIVE_REDUCE_SCATTER, "mpich_pair", reduce_scatter_pairwise, COMMUTATIVE},
    {COLLECTIVE_REDUCE_SCATTER, "mpich_noncomm", reduce_scatter_mirrored, POWER_OF_TWO | EQUAL_BLOCKS},
    {COLLECTIVE_REDUCE_SCATTER, "mpich_rdb", reduce_scatter_doubling, 0},

    {COLLECTIVE_SCAN, "flat", scan_flat, 0},
    {COLLECTIVE_SCAN, "rdb", scan_doubling, 0},
    {COLLECTIVE_EXSCAN, "flat", scan_flat, 0},
    {COLLECTIVE_EXSCAN, "rdb", scan_doubling, 0},
    {0},
};
