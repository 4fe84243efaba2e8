/* libsmpi/loader/redirect.h: changes what the libraries that ranks share are bound to. */
#ifndef LIBSMPI_LOADER_REDIRECT_H
#define LIBSMPI_LOADER_REDIRECT_H

#include "libsmpi/loader/program.h"

/* Applies a table, which ends with a row that has no name, to all that the first program needs but libc and its like.
 */
void redirect_shared_libraries(const struct replacement *table);

#endif
