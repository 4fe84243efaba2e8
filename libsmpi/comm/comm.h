/* libsmpi/comm/comm.h: one rank's view of a communicator. */
#ifndef LIBSMPI_COMM_COMM_H
#define LIBSMPI_COMM_COMM_H

#include "libsmpi/comm/group.h"
#include "libsmpi/comm/topology.h"
#include "libsmpi/job/job.h"
#include "libsmpi/object/errhandler.h"
#include "libsmpi/object/error.h"

#define HARDWARE_KEY "mpi_hw_resource_type"
#define SHARED_MEMORY "mpi_shared_memory"
#define WORLD_SET "mpi://WORLD"
#define SELF_SET "mpi://SELF"

/* With one of these bits, a communicator's context becomes one for messages of ours that the program cannot receive. */
#define CONTEXT_OF_SETUP ((uint64_t)1 << 63)
#define CONTEXT_OF_GREETINGS ((uint64_t)1 << 62)
/* With both, it is no communicator's: see construct/junction.h. */
#define CONTEXT_OF_NAMES (CONTEXT_OF_SETUP | CONTEXT_OF_GREETINGS)

struct comm {
    struct object object;
    int rank;
    /* Even, and known to no other communicator of these ranks. Its collectives use the next number. */
    uint64_t context;
    struct group *group;
    struct group *peers; /* that its messages name: `group`, or the remote group of an intercommunicator */
    struct errhandler *errhandler;
    struct topology *topology; /* or NULL */
    struct comm *local;        /* of an intercommunicator: its own group, on its context; made on first use */
    /* One that borrows another's context, for our own collectives, adds `collective_tag` to their tags. */
    bool borrows_context;
    int collective_tag;
    uint32_t collectives;            /* that the rank has called on it */
    unsigned assertions;             /* see hints.c */
    bool is_one_host_by_guide;       /* it was split with the hint HARDWARE_KEY */
    uint32_t session;                /* see group.h */
    struct send_buffer *send_buffer; /* from malloc, or NULL; the sends in it retain the communicator */
    const char *purpose;             /* of one of our own, for messages; or NULL */
};

/* The ranks that were started with this one. Release it when done. */
struct group *comm_world_group(const struct rank *self);
/* Gives the rank its MPI_COMM_WORLD. */
void comm_init_world(struct rank *self);
/* Its MPI_COMM_SELF, made on first use. */
struct comm *comm_alone(struct rank *self);
/* Takes over a reference to each group; `remote` is NULL for an intracommunicator. It inherits `parent`'s handler
 * and session. */
struct comm *comm_new(const struct comm *parent, uint64_t context, struct group *group, int rank, struct group *remote);
void comm_destroy(struct comm *comm);
/* The same ranks on another context, for messages of our own. Release it when done. */
struct comm *comm_on_context(const struct comm *comm, uint64_t context);
/* A context that no rank has made before. */
uint64_t comm_new_context(struct rank *self);
/* For a call that fails: its error goes to the handler of `comm`, unless that is NULL or another has been chosen. */
void comm_blame(struct rank *self, struct comm *comm) __attribute__((cold));
void comm_explain_handle(const char *name, MPI_Comm handle) __attribute__((cold));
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

static inline bool comm_is_root(const struct comm *comm, int root)
{
    return root == (comm_is_inter(comm) ? MPI_ROOT : comm->rank);
}

static inline int comm_from_handle(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm)
{
    if (handle == MPI_COMM_WORLD)
        *comm = self->world;
    else
        *comm = handle == MPI_COMM_SELF ? comm_alone(self) : object_behind(handle, OBJECT_COMM);
    if (*comm)
        return MPI_SUCCESS;
    comm_explain_handle(name, handle);
    return MPI_ERR_COMM;
}

#endif
