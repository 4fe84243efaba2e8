/* libsmpi/loader/family.h: keeps an executable, its libraries and its plugins to one MPI, since they pass each other
 * handles. Each function returns false after reporting an error. */
#ifndef LIBSMPI_LOADER_FAMILY_H
#define LIBSMPI_LOADER_FAMILY_H

#include "libsmpi/loader/interfaces.h"
#include "libsmpi/loader/program.h"

/* For the file at `place`, which needs a library of this interface. */
bool family_adopt_interface(struct program *executable, struct interface *interface, struct place place);
/* Once a program's modules are known, and before it joins its family. */
bool family_check_interface(const struct program *program);

#endif
