/* libsmpi/object/info.h: MPI_Info, a list of keys and values in the order in which they were first set. */
#ifndef LIBSMPI_OBJECT_INFO_H
#define LIBSMPI_OBJECT_INFO_H

#include "libsmpi/api/arguments.h"

int info_from_handle(const char *name, MPI_Info handle, struct info **info);

#endif
