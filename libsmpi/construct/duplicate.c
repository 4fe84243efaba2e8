/* MPI_Comm_dup, and its forms with hints and with a request. */
#include "libsmpi/api/calls.h"
#include "libsmpi/coll/tags.h"
#include "libsmpi/construct/agreement.h"
#include "libsmpi/object/annotation.h"
#include "libsmpi/p2p/task.h"

struct duplication {
    struct task task;
    struct comm *view, *copy; /* both retained */
};

static int agree(struct rank *self, struct task *task)
{
    const struct duplication *duplication = CONTAINER_OF(task, struct duplication, task);
    uint64_t context = 0;
    int error = agreement_context(self, duplication->view, &context);
    duplication->copy->context = context;
    return error;
}

static void destroy(struct task *task)
{
    struct duplication *duplication = CONTAINER_OF(task, struct duplication, task);
    comm_release(duplication->view);
    comm_release(duplication->copy);
    pool_free(duplication, sizeof *duplication);
}

static void agree_later(struct rank *self, struct comm *comm, struct comm *copy, struct manner manner)
{
    struct duplication *duplication = pool_alloc(sizeof *duplication);
    duplication->view = tags_borrow_comm(comm);
    duplication->copy = copy;
    copy->context = comm_new_context(self); /* so that a message sent too early reaches no other communicator */
    object_retain(&copy->object);
    task_init(&duplication->task, self, comm, agree, destroy);
    task_serve(&duplication->task, manner);
}

int mpi_comm_dup_with_info(struct rank *self, struct comm *comm, struct info *info, MPI_Comm *newcomm,
                           struct manner manner)
{
    struct comm *copy = comm_on_context(comm, 0);
    if (comm->topology)
        copy->topology = topology_copy(comm->topology);
    int error = mpi_comm_set_info(copy, info);
    if (!error && manner.kind == MANNER_BLOCKING)
        error = agreement_context(self, comm, &copy->context);
    if (!error)
        error = attributes_copy(self, &comm->object, &copy->object);
    *newcomm = error ? MPI_COMM_NULL : object_handle(&copy->object);
    if (error)
        mpi_comm_free(self, copy);
    else if (manner.kind == MANNER_STARTED)
        agree_later(self, comm, copy, manner);
    return error;
}

int mpi_comm_dup(struct rank *self, struct comm *comm, MPI_Comm *newcomm, struct manner manner)
{
    return mpi_comm_dup_with_info(self, comm, NULL, newcomm, manner);
}
