/* The collectives that combine data. */
#include "libsmpi/api/calls.h"
#include "libsmpi/coll/executor.h"

struct reduction {
    struct collective collective;
    const void *sendbuf;
    void *recvbuf;
    MPI_Count sent_count, received_count;
    bool receives; /* `recvbuf` is significant */
};

static int reduce(struct rank *self, struct reduction *reduction, struct datatype *type, struct op *op,
                  struct comm *comm, struct manner manner)
{
    struct collective *collective = &reduction->collective;
    MPI_Datatype handle = object_handle(&type->object);
    collective->in_place = reduction->receives && reduction->sendbuf == MPI_IN_PLACE && !comm_is_inter(comm);
    int error = op_check(op, type);
    if (!error && reduction->receives)
        error = datatype_span("recvbuf", reduction->recvbuf, reduction->received_count, handle, &collective->in.first);
    if (!error && collective->root >= 0)
        error = datatype_span("sendbuf", collective->in_place ? reduction->recvbuf : reduction->sendbuf,
                              reduction->sent_count, handle, &collective->out.first);
    if (error)
        return error;
    /* The standard forbids one buffer for both, but some libraries allow it and programs have come to rely on them. */
    bool aliased = reduction->receives && reduction->sendbuf == reduction->recvbuf && !comm_is_inter(comm);
    if (aliased && job.config.analyzes && span_bytes(collective->in.first) > 0)
        return error_raise(MPI_ERR_BUFFER, "sendbuf and recvbuf are the same; pass MPI_IN_PLACE as sendbuf");
    collective->in_place |= aliased;
    return executor_run(self, comm, collective, op, manner);
}

int mpi_reduce(struct rank *self, const void *sendbuf, void *recvbuf, MPI_Count count, MPI_Datatype datatype, MPI_Op op,
               int root, struct comm *comm, struct manner manner)
{
    /* Beside the root, in its group of an intercommunicator, no other argument is significant. */
    if (root == MPI_PROC_NULL)
        return executor_run(self, comm, &(struct collective){.operation = COLLECTIVE_REDUCE, .root = root}, NULL,
                            manner);
    struct datatype *type = NULL;
    struct op *operation = NULL;
    int error = datatype_from_handle("datatype", datatype, &type);
    if (!error)
        error = op_from_handle("op", op, &operation);
    struct reduction reduction = {
        {.operation = COLLECTIVE_REDUCE, .root = root}, sendbuf, recvbuf, count, count, comm_is_root(comm, root)};
    return error ? error : reduce(self, &reduction, type, operation, comm, manner);
}

int mpi_reduce_everywhere(struct rank *self, int variant, const void *sendbuf, void *recvbuf, MPI_Count count,
                          struct datatype *datatype, struct op *op, struct comm *comm, struct manner manner)
{
    bool receives = variant != COLLECTIVE_EXSCAN || comm->rank > 0 || sendbuf == MPI_IN_PLACE;
    struct reduction reduction = {
        {.operation = (enum collective_operation)variant}, sendbuf, recvbuf, count, count, receives};
    return reduce(self, &reduction, datatype, op, comm, manner);
}

int mpi_reduce_scatter_block(struct rank *self, const void *sendbuf, void *recvbuf, MPI_Count recvcount,
                             struct datatype *datatype, struct op *op, struct comm *comm, struct manner manner)
{
    struct reduction reduction = {
        {.operation = COLLECTIVE_REDUCE_SCATTER}, sendbuf, recvbuf, recvcount, recvcount, true};
    return reduce(self, &reduction, datatype, op, comm, manner);
}

int mpi_reduce_scatter(struct rank *self, const void *sendbuf, void *recvbuf, struct numbers recvcounts,
                       struct datatype *datatype, struct op *op, struct comm *comm, struct manner manner)
{
    MPI_Count largest = 0;
    for (int i = 0; i < comm->group->size; i++) {
        if (numbers_at(recvcounts, i) < 0)
            return error_raise(MPI_ERR_COUNT, "recvcounts[%d] is %ld; it cannot be negative", i,
                               numbers_at(recvcounts, i));
        if (numbers_at(recvcounts, i) > largest)
            largest = numbers_at(recvcounts, i);
    }
    struct reduction reduction = {{.operation = COLLECTIVE_REDUCE_SCATTER, .out.counts = recvcounts},
                                  sendbuf,
                                  recvbuf,
                                  largest,
                                  numbers_at(recvcounts, comm->rank),
                                  true};
    return reduce(self, &reduction, datatype, op, comm, manner);
}
