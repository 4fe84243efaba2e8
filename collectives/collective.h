/* collectives/collective.h: the arguments of a collective, and the choice of the algorithm that schedules it. */
#ifndef COLLECTIVES_COLLECTIVE_H
#define COLLECTIVES_COLLECTIVE_H

#include "collectives/schedule.h"
#include "kernel/base/options.h"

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
    const int *counts, *displacements;
    const struct layout *const *layouts;
};

/* `out` and `in` are MPI's send and receive buffers, and one that MPI calls insignificant at this rank is all zeros.
 * A broadcast uses `in` alone. In a reduce-scatter `out` holds a block for each rank, with no displacements, and
 * `in` is this rank's block. */
struct collective {
    enum collective_operation operation;
    int rank, size, root;
    struct blocks out, in;
    /* MPI_IN_PLACE. Then `in` is all zeros in a scatter, and `out` in a gather, an allgather or an alltoall.
     * In the reductions `out` is filled in as usual, at the address of `in`. */
    bool in_place;
    bool commutative, predefined_op;
    const struct layout *bytes; /* of single bytes, for packed copies */
};

struct collective_config {
    int selector;
    int forced[COLLECTIVE_OPERATIONS];
};
/* Declares the options that fill `config`, which must be all zeros. */
void collective_add_options(struct options *options, struct collective_config *config);
/* Call it once the options are all set. */
void collective_complete_config(struct collective_config *config);

/* Appends this rank's steps. Every rank chooses the same algorithm. If the user forced one that cannot do this
 * collective, the run ends with an error. */
void collective_schedule(struct schedule *schedule, const struct collective *collective,
                         const struct collective_config *config);

#endif
