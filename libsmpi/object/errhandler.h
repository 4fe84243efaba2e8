/* libsmpi/object/errhandler.h: error handlers, and the choice of the one that gets a call's error. */
#ifndef LIBSMPI_OBJECT_ERRHANDLER_H
#define LIBSMPI_OBJECT_ERRHANDLER_H

#include "libsmpi/api/arguments.h"
#include "libsmpi/object/object.h"

struct errhandler {
    struct object object;
    bool fatal;
    bool in_fortran;                               /* `function` takes a Fortran handle */
    error_function *function;                      /* the program's, or NULL */
    enum object_kind subject;                      /* that `function` is for */
    void (*witness)(struct rank *self, int error); /* or NULL; it sees each error that does not end the job */
    const struct dialect *dialect;                 /* of `function` */
};

/* The one that the predefined communicators and new windows start with. */
struct errhandler *errhandler_initial(void);
/* MPI_ERRORS_RETURN. */
struct errhandler *errhandler_returning(void);
void errhandler_release(struct errhandler *errhandler);
int errhandler_from_handle(const char *name, MPI_Errhandler handle, struct errhandler **errhandler);

/* These do MPI_X_set_errhandler, MPI_X_get_errhandler and MPI_X_call_errhandler, for an object of any kind. */
int errhandler_replace(struct errhandler **held, struct errhandler *errhandler, enum object_kind subject);
int errhandler_serve(struct errhandler *held, MPI_Errhandler *handle);
int errhandler_call(struct rank *self, struct errhandler *held, void *handle, int errorcode);

/* For a call that will fail: its error goes to this handler, with this handle, unless one has been chosen already. */
void errhandler_blame(struct rank *self, struct errhandler *errhandler, void *handle) __attribute__((cold));
/* Leaves the call, and gives its error to the chosen handler. With none, or a fatal one, the job ends. */
void errhandler_dispatch(struct rank *self, int error) __attribute__((cold));

#endif
