/* libsmpi/bindings/binding.h: what the generated bindings use. A check takes the argument's name, for its message,
 * and returns an MPI error code. */
#ifndef LIBSMPI_BINDINGS_BINDING_H
#define LIBSMPI_BINDINGS_BINDING_H

#include "libsmpi/api/calls.h"
#include "libsmpi/check/handles.h"
#include "libsmpi/coll/op.h"
#include "libsmpi/comm/comm.h"
#include "libsmpi/io/file.h"
#include "libsmpi/job/call.h"
#include "libsmpi/loader/launcher.h"
#include "libsmpi/object/info.h"
#include "libsmpi/rma/win.h"
#include "libsmpi/session/session.h"
#include "libsmpi/tool/catalogue.h"
#include "libsmpi/tool/registration.h"

static inline __attribute__((always_inline)) struct rank *binding_enter(struct call *call)
{
    struct rank *self = call_enter(call);
    self->current->mpi_calls++;
    return self;
}

/* Leaves the call, and gives its error to a handler. Returns the error if that does. */
int binding_fail(struct rank *self, int error) __attribute__((cold));

static inline int binding_narrow(MPI_Count count)
{
    return count == (int)count ? (int)count : MPI_UNDEFINED;
}

int check_hints(const char *name, MPI_Info info);
/* These leave the object NULL for a null handle. */
int check_optional_info(const char *name, MPI_Info handle, struct info **info);
int check_optional_comm(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm);
int check_optional_datatype(const char *name, MPI_Datatype handle, struct datatype **type);
int check_optional_win(const char *name, MPI_Win handle, struct win **win);

int check_info_key(const char *name, const char *key);
int check_lengths(const char *name, struct numbers lengths, MPI_Count count);
int check_datatypes(const char *name, const MPI_Datatype types[], MPI_Count count);
int check_requests(const char *name, const MPI_Request requests[], int count);
int check_message(const char *name, const MPI_Message *message);
int check_intracomm(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm);
int check_intercomm(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm);
int check_cartesian(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm);
int check_distributed_graph(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm);
int check_neighbourhood(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm);
int check_graph(struct rank *self, const char *name, MPI_Comm handle, struct comm **comm);

static inline int check_initialized(const struct rank *self)
{
    if (self->openings > 0)
        return MPI_SUCCESS;
    return error_raise(MPI_ERR_OTHER, "%s", session_explain_closure(self));
}

static inline int check_pointer(const char *name, bool present)
{
    return present ? MPI_SUCCESS : error_raise(MPI_ERR_ARG, "%s is NULL; pass the address of a variable", name);
}

static inline int check_not_negative(const char *name, MPI_Count value, int error)
{
    return value >= 0 ? MPI_SUCCESS : error_raise(error, "%s is %ld; it cannot be negative", name, value);
}

static inline int check_tag_or_any(const char *name, int tag)
{
    return tag == MPI_ANY_TAG ? MPI_SUCCESS : check_not_negative(name, tag, MPI_ERR_TAG);
}

static inline int check_peer(const char *name, int rank, const struct comm *comm, int error)
{
    if (rank >= 0 && rank < comm->peers->size)
        return MPI_SUCCESS;
    return error_raise(error, "%s is %d, but the communicator has ranks 0 to %d", name, rank, comm->peers->size - 1);
}

static inline int check_destination(const char *name, int rank, const struct comm *comm)
{
    return rank == MPI_PROC_NULL ? MPI_SUCCESS : check_peer(name, rank, comm, MPI_ERR_RANK);
}

static inline int check_source(const char *name, int rank, const struct comm *comm)
{
    return rank == MPI_ANY_SOURCE ? MPI_SUCCESS : check_destination(name, rank, comm);
}

static inline int check_root(const char *name, int rank, const struct comm *comm)
{
    if (comm_is_inter(comm) && (rank == MPI_ROOT || rank == MPI_PROC_NULL))
        return MPI_SUCCESS;
    return check_peer(name, rank, comm, MPI_ERR_ROOT);
}

#endif
