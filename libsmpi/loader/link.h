/* libsmpi/loader/link.h: looks a symbol up as the linker would. */
#ifndef LIBSMPI_LOADER_LINK_H
#define LIBSMPI_LOADER_LINK_H

#include "libsmpi/loader/program.h"

/* What `name` is to a rank: in these modules, else a replacement, else in a shared library; or NULL.
 * `version` may be NULL. */
void *link_lookup(const struct program *executable, const struct module *const *modules, size_t count, const char *name,
                  const char *version, size_t rank);

#endif
