/* libsmpi/loader/search.h: finds a shared library where the system's own loader would (ld.so(8)). */
#ifndef LIBSMPI_LOADER_SEARCH_H
#define LIBSMPI_LOADER_SEARCH_H

#include "libsmpi/loader/elf_file.h"

/* Opens the library that `requester`, a part of `executable`'s process, needs as `name`. NULL if there is none. */
struct elf_file *search_library(const char *name, const struct elf_file *requester, const struct elf_file *executable);
/* dlopen, for a library that all ranks share. */
void *shared_library_open(const char *name, int flags);
/* Whether the distribution installed the file, rather than the user. */
bool search_is_system_file(const char *path);

#endif
