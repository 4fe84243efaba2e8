/* libsmpi/object/info.h: MPI_Info, a list of keys and values in the order in which they were first set. */
#ifndef LIBSMPI_OBJECT_INFO_H
#define LIBSMPI_OBJECT_INFO_H

#include "libsmpi/api/arguments.h"

/* The one piece of hardware that a rank is known to be on, by the name that programs know from hwloc. */
#define HOST_RESOURCE "hwloc://Machine"

int info_from_handle(const char *name, MPI_Info handle, struct info **info);
/* An empty one, which mpi_info_set fills and mpi_info_free frees. Its handle is its address. */
struct info *info_new(void);
/* A new one, with the keys that every session, communicator, window and file has. */
struct info *info_of_object(void);
/* A new one, with the keys of MPI_INFO_ENV. */
struct info *info_of_launch(const struct rank *self);
/* NULL if `info` is NULL or lacks the key. */
const char *info_value(const struct info *info, const char *key);

#endif
