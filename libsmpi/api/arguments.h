/* libsmpi/api/arguments.h: the types in which bindings hand checked arguments to the implementations of calls.h.
 * An implementation returns an MPI error code, after error_raise if it is not MPI_SUCCESS. */
#ifndef LIBSMPI_API_ARGUMENTS_H
#define LIBSMPI_API_ARGUMENTS_H

#include "collectives/numbers.h"
#include "collectives/schedule.h"
#include "libsmpi/api/mpi.h"

struct comm;
struct datatype;
struct errhandler;
struct file;
struct group;
struct info;
struct op;
struct rank;
struct session;
struct tool_handle;
struct win;

enum send_mode { SEND_STANDARD, SEND_BUFFERED, SEND_SYNCHRONOUS };

/* Whether a call does its work now, starts it, or only prepares it. In the last two cases it gives a request. */
struct manner {
    enum { MANNER_BLOCKING, MANNER_STARTED, MANNER_PERSISTENT } kind;
    MPI_Request *request;
};
#define BLOCKING ((struct manner){MANNER_BLOCKING, NULL})

/* We provide every level of thread support. */
static inline int thread_level_for(int required)
{
    if (required == MPI_THREAD_FUNNELED || required == MPI_THREAD_SERIALIZED)
        return required;
    return required <= MPI_THREAD_SINGLE ? MPI_THREAD_SINGLE : MPI_THREAD_MULTIPLE;
}

/* An error handler's function, for a handle of any type. */
typedef void error_function(void *handle, int *error_code, ...);

/* A collective's buffer as the program gave it, not yet checked. */
struct buffer_argument {
    const char *name;
    const void *address;
    MPI_Count count;
    bool irregular, mixed; /* it has `counts` and `displacements`; it has `types` */
    struct numbers counts, displacements;
    MPI_Datatype type;
    const MPI_Datatype *types;
};

/* The part of a window that a one-sided call names. Only `rank` has been checked. */
struct target_argument {
    int rank;
    MPI_Aint displacement;
    MPI_Count count;
    MPI_Datatype type;
};

/* An attribute's callbacks, for a handle of any type. */
typedef int attribute_copier(void *handle, int keyval, void *extra_state, void *value, void *copy, int *flag);
typedef int attribute_deleter(void *handle, int keyval, void *value, void *extra_state);

struct attribute_callbacks {
    attribute_copier *copy;
    attribute_deleter *destroy;
    bool narrow; /* if they are Fortran's, their values are default INTEGERs, as in MPI-1 */
};

#endif
