/* The collectives that combine data. */
#include "libsmpi/api/calls.h"
#include "libsmpi/coll/executor.h"

struct reduction {
    struct collective collective;
    const void *sendbuf;
    void *recvbuf;
    int sent_count, received_count;
    bool receives; /* `recvbuf` is significant */
};

static int reduce(struct rank *self, struct reduction *reduction, struct datatype *type, const struct op *op,
                  struct comm *comm)
{
    struct collective *collective = &reduction->collective;
    MPI_Datatype handle = object_handle(&type->object);
    collective->in_place = reduction->receives && reduction->sendbuf == MPI_IN_PLACE;
    int error = op_check(op, type);
    if (!error && reduction->receives)
        error = datatype_span("recvbuf", reduction->recvbuf, reduction->received_count, handle, &collective->in.first);
    if (!error)
        error = datatype_span("sendbuf", collective->in_place ? reduction->recvbuf : reduction->sendbuf,
                              reduction->sent_count, handle, &collective->out.first);
    if (error)
        return error;
    /* The standard forbids one buffer for both, but some libraries allow it and programs have come to rely on them. */
    collective->in_place |= reduction->receives && reduction->sendbuf == reduction->recvbuf;
    return executor_run(self, comm, collective, op);
}

int mpi_reduce(struct rank *self, const void *sendbuf, void *recvbuf, int count, struct datatype *datatype,
               struct op *op, int root, struct comm *comm)
{
    struct reduction reduction = {
        {.operation = COLLECTIVE_REDUCE, .root = root}, sendbuf, recvbuf, count, count, comm->rank == root};
    return reduce(self, &reduction, datatype, op, comm);
}

int mpi_reduce_everywhere(struct rank *self, int variant, const void *sendbuf, void *recvbuf, int count,
                          struct datatype *datatype, struct op *op, struct comm *comm)
{
    bool receives = variant != COLLECTIVE_EXSCAN || comm->rank > 0 || sendbuf == MPI_IN_PLACE;
    struct reduction reduction = {
        {.operation = (enum collective_operation)variant}, sendbuf, recvbuf, count, count, receives};
    return reduce(self, &reduction, datatype, op, comm);
}

int mpi_reduce_scatter_block(struct rank *self, const void *sendbuf, void *recvbuf, int recvcount,
                             struct datatype *datatype, struct op *op, struct comm *comm)
{
    struct reduction reduction = {
        {.operation = COLLECTIVE_REDUCE_SCATTER}, sendbuf, recvbuf, recvcount, recvcount, true};
    return reduce(self, &reduction, datatype, op, comm);
}

int mpi_reduce_scatter(struct rank *self, const void *sendbuf, void *recvbuf, const int recvcounts[],
                       struct datatype *datatype, struct op *op, struct comm *comm)
{
    int largest = 0;
    for (int i = 0; i < comm->group->size; i++) {
        if (recvcounts[i] < 0)
            return error_raise(MPI_ERR_COUNT, "recvcounts[%d] is %d; it cannot be negative", i, recvcounts[i]);
        if (recvcounts[i] > largest)
            largest = recvcounts[i];
    }
    struct reduction reduction = {{.operation = COLLECTIVE_REDUCE_SCATTER, .out.counts = recvcounts},
                                  sendbuf,
                                  recvbuf,
                                  largest,
                                  recvcounts[comm->rank],
                                  true};
    return reduce(self, &reduction, datatype, op, comm);
}
