/* collectives/collective.h: the arguments of a collective, and the choice of the algorithm that schedules it. */
#ifndef COLLECTIVES_COLLECTIVE_H
#define COLLECTIVES_COLLECTIVE_H

#include "collectives/numbers.h"
#include "collectives/schedule.h"

enum collective_operation {
    COLLECTIVE_BARRIER,
    COLLECTIVE_BCAST,
    COLLECTIVE_GATHER,
    COLLECTIVE_GATHERV,
    COLLECTIVE_SCATTER,
    COLLECTIVE_SCATTERV,
    COLLECTIVE_ALLGATHER,
    COLLECTIVE_ALLGATHERV,
    COLLECTIVE_ALLTOALL,
    COLLECTIVE_ALLTOALLV, /* and the form with a type for each peer */
    COLLECTIVE_REDUCE,
    COLLECTIVE_ALLREDUCE,
    COLLECTIVE_REDUCE_SCATTER, /* and the form with equal blocks */
    COLLECTIVE_SCAN,
    COLLECTIVE_EXSCAN,
    COLLECTIVE_OPERATIONS,
};

/* A buffer: one span, or a block for each rank. Block i is
 *   with no `counts`:  the i-th run of `first.count` elements;
 *   with `counts`:     counts[i] elements, at displacements[i] extents, or after block i - 1 with no displacements;
 *   with `layouts`:    counts[i] elements of layouts[i], at displacements[i] bytes. */
struct blocks {
    struct span first;
    struct numbers counts, displacements;
    const struct layout *const *layouts;
};

/* The parameters of an algorithm. */
struct tuning {
    size_t segment; /* the most bytes in a message; 0 for no limit */
    size_t radix;   /* of a k-nomial tree */
    size_t fanout;  /* the number of chains */
    size_t batch;   /* the number of peers at a time */
};

/* A phase of a node-aware algorithm is on the ranks of one node, or on the leaders of all. */
enum level { LEVEL_WHOLE, LEVEL_WITHIN, LEVEL_ACROSS };

/* The ranks that a neighbourhood collective receives from and sends to. A negative one is skipped. */
struct neighbours {
    const int *sources, *destinations;
    int source_count, destination_count;
    bool in_pairs; /* as in a grid: what is sent to one of a pair arrives from the other */
};

/* The root of a collective between two groups, for the ranks of its own group. */
enum { ROOT_IS_HERE = -1, ROOT_IS_BESIDE = -2 };

/* `out` and `in` are MPI's send and receive buffers, and one that MPI calls insignificant at this rank is all zeros.
 * A broadcast uses `in` alone. In a reduce-scatter `out` holds a block for each rank, with no displacements, and
 * `in` is this rank's block. */
struct collective {
    enum collective_operation operation;
    int rank, size, root;
    /* Between two groups, the blocks and the root are those of the other group, whose rank r is peer `size` + r. */
    int remote_size;
    const struct neighbours *neighbours; /* or NULL; the blocks are theirs */
    struct blocks out, in;
    /* MPI_IN_PLACE. Then `in` is all zeros in a scatter, and `out` in a gather, an allgather or an alltoall.
     * In the reductions `out` is filled in as usual, at the address of `in`. */
    bool in_place;
    bool commutative, predefined_op;
    const struct layout *bytes;   /* of single bytes, for packed copies */
    const struct node_map *nodes; /* NULL if no two ranks share a node, and on a level */
    enum level level;
    const struct rules *rules;
    struct tuning tuning; /* from the rule that chose the algorithm */
};

/* Appends this rank's steps. */
typedef void schedule_builder(struct schedule *schedule, const struct collective *collective);

/* Builds with the algorithm of the first of the collective's rules that holds, which is the same at every rank, and
 * returns that rule. If the algorithm cannot do this collective, the run ends with an error. */
const struct rule *collective_schedule(struct schedule *schedule, const struct collective *collective);
/* The same, for a collective that is one phase of another's algorithm. */
schedule_builder collective_phase;
/* These need `remote_size` and `neighbours`, and have one algorithm for each operation. */
schedule_builder collective_between_groups, collective_among_neighbours;

#endif
