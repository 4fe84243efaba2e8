/* libsmpi/loader/interfaces.h: the binary interfaces of other MPI libraries, which we stand in for.
 * A program that needs one of their libraries is bound to a translating layer of ours: see abi/layer.h. */
#ifndef LIBSMPI_LOADER_INTERFACES_H
#define LIBSMPI_LOADER_INTERFACES_H

#include "libsmpi/loader/elf_file.h"

struct interface {
    const char *name;
    const char *sonames; /* patterns of the shell's */
    const char *layer;   /* in our own folder of libraries; NULL if libsmpi itself has this interface */
    const char *library; /* whose habits it has, as smpi-calibrate's -mpi names it; or NULL */
    void *handle;        /* of the layer, once it is open */
};

/* The one that has a library of this name; or NULL. */
struct interface *interface_of_library(const char *name);
/* Returns false after reporting an error. */
bool interface_open(struct interface *interface);
/* The one that a file's imports are translated by, in a family that has this one; NULL if they need no translation. */
const struct interface *interface_translating(const struct interface *of_family, const struct elf_file *file);
/* What its layer defines under this name; or NULL. */
void *interface_symbol(const struct interface *interface, const char *name);
/* Whether it is among the names that libsmpi exports with a meaning of its own. */
bool interface_reserves(const char *name);

#endif
