/* libsmpi/comm/errhandler.h: error handlers. */
#ifndef LIBSMPI_COMM_ERRHANDLER_H
#define LIBSMPI_COMM_ERRHANDLER_H

#include "libsmpi/api/arguments.h"
#include "libsmpi/object/object.h"

struct errhandler {
    struct object object;
    bool fatal;
    bool in_fortran;                        /* `function` takes a Fortran handle */
    MPI_Comm_errhandler_function *function; /* the program's, or NULL */
};

/* The one that the predefined communicators start with. */
struct errhandler *errhandler_initial(void);
void errhandler_release(struct errhandler *errhandler);
int errhandler_from_handle(const char *name, MPI_Errhandler handle, struct errhandler **errhandler);

#endif
