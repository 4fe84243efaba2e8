/* libsmpi/object/registry.h: what a rank has registered with MPI. Few ranks have any, so it is made on first use. */
#ifndef LIBSMPI_OBJECT_REGISTRY_H
#define LIBSMPI_OBJECT_REGISTRY_H

#include "kernel/base/map.h"
#include "libsmpi/api/mpi.h"
#include "libsmpi/job/job.h"

struct registry {
    struct map annotations; /* by the address of their object */
    struct map keyvals;
    int last_keyval;
    uint32_t last_session;
    ARRAY_OF(struct added_error *) errors; /* those above MPI_ERR_LASTCODE */
    int last_error_code;
    MPI_Comm parent;          /* NULL until it is asked for, and MPI_COMM_NULL once it is freed */
    struct info *environment; /* MPI_INFO_ENV */
    int remembered_error;     /* see error_remember */
    char *remembered_explanation;
    struct errhandler *file_errhandler; /* that of MPI_FILE_NULL, or NULL if it was never set */
    struct representation *representations;
};

struct registry *registry_of(struct rank *self);

#endif
