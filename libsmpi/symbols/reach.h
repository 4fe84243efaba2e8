/* libsmpi/symbols/reach.h: what a function may call, read from its machine code. Calls through pointers are not seen.
 */
#ifndef LIBSMPI_SYMBOLS_REACH_H
#define LIBSMPI_SYMBOLS_REACH_H

#include "libsmpi/symbols/table.h"

/* An import that `is_wanted` accepts, and that the function or one that it calls refers to; or NULL. */
const char *reach_import(const struct symbol *function, bool (*is_wanted)(const char *name));
/* The same for MPI, but for the calls that only ask something or end the job, as a report of an error does. */
const char *reach_mpi(const struct symbol *function);
/* Whether any code or data of its program refers to the function. */
bool reach_is_referred_to(const struct symbol *function);

#endif
