/* The collectives that move data without combining it. */
#include "libsmpi/api/calls.h"
#include "libsmpi/coll/executor.h"

static int check_layouts(const struct buffer_argument *buffer, int ranks, struct blocks *blocks)
{
    const struct layout **layouts = pool_alloc((size_t)ranks * sizeof(struct layout *));
    blocks->layouts = layouts;
    for (int i = 0; i < ranks; i++) {
        struct span block;
        /* With a displacement, even a null address may lead to the data. */
        const void *address = buffer->address || buffer->displacements[i] == 0 ? buffer->address : buffer;
        int error = datatype_span(buffer->name, address, buffer->counts[i], buffer->types[i], &block);
        if (error)
            return error;
        layouts[i] = block.layout;
    }
    blocks->first = datatype_own_span((void *)buffer->address, 0, MPI_BYTE);
    return MPI_SUCCESS;
}

static int check_blocks(const struct buffer_argument *buffer, int ranks, struct blocks *blocks)
{
    if (!buffer->irregular)
        return datatype_span(buffer->name, buffer->address, buffer->count, buffer->type, &blocks->first);
    if (!buffer->counts || !buffer->displacements || (buffer->mixed && !buffer->types))
        return error_raise(MPI_ERR_ARG, "an array that describes %s is NULL; give it an entry for each rank",
                           buffer->name);
    blocks->counts = buffer->counts;
    blocks->displacements = buffer->displacements;
    if (buffer->mixed)
        return check_layouts(buffer, ranks, blocks);
    int telling_count = 0; /* a negative one, or else the largest */
    for (int i = 0; i < ranks && telling_count >= 0; i++)
        if (buffer->counts[i] < 0 || buffer->counts[i] > telling_count)
            telling_count = buffer->counts[i];
    int error = datatype_span(buffer->name, buffer->address, telling_count, buffer->type, &blocks->first);
    blocks->first.count = 0;
    return error;
}

/* A buffer is NULL where it is not significant. */
static int move_blocks(struct rank *self, struct comm *comm, struct collective collective,
                       const struct buffer_argument *out, const struct buffer_argument *in)
{
    int ranks = comm->group->size;
    int error = out ? check_blocks(out, ranks, &collective.out) : MPI_SUCCESS;
    if (!error && in)
        error = check_blocks(in, ranks, &collective.in);
    if (!error)
        error = executor_run(self, comm, &collective, NULL);
    if (collective.out.layouts)
        pool_free((void *)collective.out.layouts, (size_t)ranks * sizeof(struct layout *));
    if (collective.in.layouts)
        pool_free((void *)collective.in.layouts, (size_t)ranks * sizeof(struct layout *));
    return error;
}

int mpi_barrier(struct rank *self, struct comm *comm)
{
    return executor_run(self, comm, &(struct collective){.operation = COLLECTIVE_BARRIER}, NULL);
}

int mpi_bcast(struct rank *self, struct span buffer, int root, struct comm *comm)
{
    return executor_run(self, comm,
                        &(struct collective){.operation = COLLECTIVE_BCAST, .root = root, .in.first = buffer}, NULL);
}

int mpi_gather(struct rank *self, const struct buffer_argument *sendbuf, const struct buffer_argument *recvbuf,
               int root, struct comm *comm)
{
    bool is_root = comm->rank == root;
    struct collective gather = {.operation = recvbuf->irregular ? COLLECTIVE_GATHERV : COLLECTIVE_GATHER,
                                .root = root,
                                .in_place = is_root && sendbuf->address == MPI_IN_PLACE};
    return move_blocks(self, comm, gather, gather.in_place ? NULL : sendbuf, is_root ? recvbuf : NULL);
}

int mpi_scatter(struct rank *self, const struct buffer_argument *sendbuf, const struct buffer_argument *recvbuf,
                int root, struct comm *comm)
{
    bool is_root = comm->rank == root;
    struct collective scatter = {.operation = sendbuf->irregular ? COLLECTIVE_SCATTERV : COLLECTIVE_SCATTER,
                                 .root = root,
                                 .in_place = is_root && recvbuf->address == MPI_IN_PLACE};
    return move_blocks(self, comm, scatter, is_root ? sendbuf : NULL, scatter.in_place ? NULL : recvbuf);
}

int mpi_exchange(struct rank *self, int variant, const struct buffer_argument *sendbuf,
                 const struct buffer_argument *recvbuf, struct comm *comm)
{
    struct collective exchange = {.operation = (enum collective_operation)variant,
                                  .in_place = sendbuf->address == MPI_IN_PLACE};
    return move_blocks(self, comm, exchange, exchange.in_place ? NULL : sendbuf, recvbuf);
}
