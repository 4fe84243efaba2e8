/* libsmpi/failure/source.h: from addresses in the ranks' images to the program's functions and lines. */
#ifndef LIBSMPI_FAILURE_SOURCE_H
#define LIBSMPI_FAILURE_SOURCE_H

#include <stdbool.h>

/* "app.c:12 in main", or as much of that as the program's file tells. The text lasts until the next call. */
const char *source_of_call(const void *return_address);
bool source_is_in_main(const char *place);
/* Prints the program's frames on the calling stack, innermost first. If `interrupted`, the caller handles a signal. */
void source_print_backtrace(bool interrupted);

#endif
