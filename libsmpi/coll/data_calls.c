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
        const void *address = buffer->address || numbers_at(buffer->displacements, i) == 0 ? buffer->address : buffer;
        int error = datatype_span(buffer->name, address, numbers_at(buffer->counts, i), buffer->types[i], &block);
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
        return datatype_span(buffer->name, buffer->address, ranks > 0 ? buffer->count : 0, buffer->type,
                             &blocks->first);
    if (ranks > 0 && (!buffer->counts.values || !buffer->displacements.values || (buffer->mixed && !buffer->types)))
        return error_raise(MPI_ERR_ARG, "an array that describes %s is NULL; give it an entry for each rank",
                           buffer->name);
    blocks->counts = buffer->counts;
    blocks->displacements = buffer->displacements;
    if (buffer->mixed)
        return check_layouts(buffer, ranks, blocks);
    MPI_Count telling_count = 0; /* a negative one, or else the largest */
    for (int i = 0; i < ranks && telling_count >= 0; i++)
        if (numbers_at(buffer->counts, i) < 0 || numbers_at(buffer->counts, i) > telling_count)
            telling_count = numbers_at(buffer->counts, i);
    int error = datatype_span(buffer->name, buffer->address, telling_count, buffer->type, &blocks->first);
    blocks->first.count = 0;
    return error;
}

/* A buffer is NULL where it is not significant. */
static int move_blocks(struct rank *self, struct comm *comm, struct collective collective,
                       const struct buffer_argument *out, const struct buffer_argument *in, struct manner manner)
{
    int destinations = collective.neighbours ? collective.neighbours->destination_count : comm->peers->size;
    int sources = collective.neighbours ? collective.neighbours->source_count : comm->peers->size;
    int error = out ? check_blocks(out, destinations, &collective.out) : MPI_SUCCESS;
    if (!error && in)
        error = check_blocks(in, sources, &collective.in);
    if (!error)
        error = executor_run(self, comm, &collective, NULL, manner);
    if (collective.out.layouts)
        pool_free((void *)collective.out.layouts, (size_t)destinations * sizeof(struct layout *));
    if (collective.in.layouts)
        pool_free((void *)collective.in.layouts, (size_t)sources * sizeof(struct layout *));
    return error;
}

static bool is_in_place(const struct buffer_argument *buffer, const struct comm *comm)
{
    return buffer->address == MPI_IN_PLACE && !comm_is_inter(comm);
}

int mpi_barrier(struct rank *self, struct comm *comm, struct manner manner)
{
    return executor_run(self, comm, &(struct collective){.operation = COLLECTIVE_BARRIER}, NULL, manner);
}

int mpi_bcast(struct rank *self, const struct buffer_argument *buffer, int root, struct comm *comm,
              struct manner manner)
{
    struct collective bcast = {.operation = COLLECTIVE_BCAST, .root = root};
    return move_blocks(self, comm, bcast, NULL, root == MPI_PROC_NULL ? NULL : buffer, manner);
}

int mpi_gather(struct rank *self, const struct buffer_argument *sendbuf, const struct buffer_argument *recvbuf,
               int root, struct comm *comm, struct manner manner)
{
    bool is_root = comm_is_root(comm, root);
    struct collective gather = {.operation = recvbuf->irregular ? COLLECTIVE_GATHERV : COLLECTIVE_GATHER,
                                .root = root,
                                .in_place = is_root && is_in_place(sendbuf, comm)};
    return move_blocks(self, comm, gather, gather.in_place || root < 0 ? NULL : sendbuf, is_root ? recvbuf : NULL,
                       manner);
}

int mpi_scatter(struct rank *self, const struct buffer_argument *sendbuf, const struct buffer_argument *recvbuf,
                int root, struct comm *comm, struct manner manner)
{
    bool is_root = comm_is_root(comm, root);
    struct collective scatter = {.operation = sendbuf->irregular ? COLLECTIVE_SCATTERV : COLLECTIVE_SCATTER,
                                 .root = root,
                                 .in_place = is_root && is_in_place(recvbuf, comm)};
    return move_blocks(self, comm, scatter, is_root ? sendbuf : NULL, scatter.in_place || root < 0 ? NULL : recvbuf,
                       manner);
}

int mpi_exchange(struct rank *self, int variant, const struct buffer_argument *sendbuf,
                 const struct buffer_argument *recvbuf, struct comm *comm, struct manner manner)
{
    struct collective exchange = {.operation = (enum collective_operation)variant,
                                  .in_place = is_in_place(sendbuf, comm)};
    return move_blocks(self, comm, exchange, exchange.in_place ? NULL : sendbuf, recvbuf, manner);
}

int mpi_exchange_with_neighbours(struct rank *self, int variant, const struct buffer_argument *sendbuf,
                                 const struct buffer_argument *recvbuf, struct comm *comm, struct manner manner)
{
    struct neighbours neighbours = topology_neighbours(comm);
    struct collective exchange = {.operation = (enum collective_operation)variant, .neighbours = &neighbours};
    return move_blocks(self, comm, exchange, sendbuf, recvbuf, manner);
}
