/* libsmpi/loader/missing.h: stand-ins for the functions that nobody defines. A library may name such a function, and a
 * program may name a vendor's extension of MPI, as long as it is never called. */
#ifndef LIBSMPI_LOADER_MISSING_H
#define LIBSMPI_LOADER_MISSING_H

#include "libsmpi/loader/interfaces.h"

/* The address of a function that ends the run with this name. `interface` is the caller's, or NULL. */
uintptr_t missing_function(const char *name, const struct interface *interface);

#endif
