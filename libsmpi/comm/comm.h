/* libsmpi/comm/comm.h: one rank's view of a communicator. */
#ifndef LIBSMPI_COMM_COMM_H
#define LIBSMPI_COMM_COMM_H

#include "libsmpi/comm/errhandler.h"
#include "libsmpi/comm/group.h"
#include "libsmpi/job/job.h"
#include "libsmpi/object/error.h"

/* A grid's `values` are its sizes, then its periods. A graph's are MPI's index, then its edges. */
struct topology {
    int kind;  /* MPI_CART or MPI_GRAPH */
    int count; /* of dimensions, or of nodes */
    size_t length;
    int values[];
};

struct comm {
    struct object object;
    int rank;
    /* Even, and known to no other communicator of these ranks. Its collectives use the next number. */
    uint64_t context;
    struct group *group;
    struct group *peers; /* that its messages name: `group`, or the remote group of an intercommunicator */
    struct errhandler *errhandler;
    struct topology *topology; /* or NULL */
    int collective_tag;        /* added to the tags of its collectives, while it borrows a context */
};

/* Gives the rank its MPI_COMM_WORLD. */
void comm_init_world(struct rank *self);
/* Its MPI_COMM_SELF, made on first use. */
struct comm *comm_alone(struct rank *self);
/* Takes over a reference to each group; `remote` is NULL for an intracommunicator. It inherits `parent`'s handler. */
struct comm *comm_new(const struct comm *parent, uint64_t context, struct group *group, int rank, struct group *remote);
void comm_destroy(struct comm *comm);
/* A context that no rank has made before. */
uint64_t comm_new_context(struct rank *self);
const char *comm_name(const struct rank *self, const struct comm *comm);

static inline void comm_release(struct comm *comm)
{
    if (object_release(&comm->object))
        comm_destroy(comm);
}

static inline bool comm_is_inter(const struct comm *comm)
{
    return comm->peers != comm->group;
}

static inline int comm_from_handle(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm)
{
    if (handle == MPI_COMM_WORLD)
        *comm = self->world;
    else
        *comm = handle == MPI_COMM_SELF ? comm_alone(self) : object_behind(handle, OBJECT_COMM);
    if (*comm)
        return MPI_SUCCESS;
    error_explain_handle(name, "communicator", handle == MPI_COMM_NULL);
    return MPI_ERR_COMM;
}

#endif
