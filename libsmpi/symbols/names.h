/* libsmpi/symbols/names.h: from the names in a file to those that people write, in C, C++ and Fortran. */
#ifndef LIBSMPI_SYMBOLS_NAMES_H
#define LIBSMPI_SYMBOLS_NAMES_H

#include <stdbool.h>

/* With its parameters, for the caller to free; NULL if it is not a name of C++'s. */
char *name_demangled(const char *symbol);
/* With no parameters, template arguments or compiler's suffix, and a Fortran module as `module::`. To be freed. */
char *name_plain(const char *symbol);
/* Whether `typed` is the symbol, its plain name, or the end of that after a `::`. Fortran's may have any case, and
 * leave out the underscore. */
bool name_matches(const char *typed, const char *symbol);

#endif
