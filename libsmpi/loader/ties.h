/* libsmpi/loader/ties.h: what a file's symbols say of its ties to the rest of a program.
 * The symbols of every file given must have been read. */
#ifndef LIBSMPI_LOADER_TIES_H
#define LIBSMPI_LOADER_TIES_H

#include "libsmpi/loader/program.h"

/* Whether it takes symbols from these modules without naming them, as an extension does from its interpreter. */
bool ties_uses_host(const struct elf_file *file, const struct module *const *hosts, size_t count);
/* Whether the executable holds a copy of one of the library's variables, which the library must then use too. */
bool ties_lends_variable(const struct elf_file *library, const struct elf_file *executable);
/* Whether it has an MPI_Init of its own, as a profiler or a stub for serial runs has. */
bool ties_defines_mpi(const struct elf_file *file);
/* Whether it holds a real MPI library: it is one, or was linked with a static one. */
bool ties_holds_mpi(const struct elf_file *file);

#endif
