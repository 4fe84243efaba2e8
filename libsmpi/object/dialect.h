/* libsmpi/object/dialect.h: how code that was built for another MPI sees what it gets other than through the
 * arguments of its calls: above all, in its callbacks. NULL stands for our own interface. */
#ifndef LIBSMPI_OBJECT_DIALECT_H
#define LIBSMPI_OBJECT_DIALECT_H

#include "libsmpi/object/fortran_handle.h"

#include <stdbool.h>

struct dialect {
    int bsend_overhead;
    int default_darg; /* ours is a number that such code may mean literally */
    int thread_safe;  /* MPI_T_CB_REQUIRE_THREAD_SAFE */
    void *(*show_handle)(const struct dialect *dialect, void *handle, bool in_fortran);
    int (*show_error)(const struct dialect *dialect, int code);
    int (*read_error)(const struct dialect *dialect, int code);
    /* In place: no interface has a larger status than ours. */
    void (*show_status)(const struct dialect *dialect, MPI_Status *status);
    void (*read_status)(const struct dialect *dialect, MPI_Status *status);
};

/* It may be an integer. x86 is little-endian, so the address of the result is then also that of an int. */
static inline void *dialect_show_handle(const struct dialect *dialect, void *handle, bool in_fortran)
{
    if (dialect)
        return dialect->show_handle(dialect, handle, in_fortran);
    return in_fortran ? (void *)(uintptr_t)handle_to_fortran(handle) : handle;
}

static inline int dialect_show_error(const struct dialect *dialect, int code)
{
    return dialect ? dialect->show_error(dialect, code) : code;
}

static inline int dialect_read_error(const struct dialect *dialect, int code)
{
    return dialect ? dialect->read_error(dialect, code) : code;
}

#endif
