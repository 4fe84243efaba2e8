/* libsmpi/debug/debug.h: what debuggers and sanitizers must be told of the ranks. */
#ifndef LIBSMPI_DEBUG_DEBUG_H
#define LIBSMPI_DEBUG_DEBUG_H

#include "libsmpi/job/job.h"
#include "libsmpi/loader/program.h"

/* Shows a debugger the modules of an image that has just been built, if its rank is smpi/debug-rank. */
void debug_show_image(const struct rank *rank, const struct program *program);

/* The sanitizer's library that the executable needs and that must be preloaded, or NULL. For the caller to free. */
char *debug_missing_sanitizer(const char *path);
/* Tells a sanitizer, if there is one, of each change of stack, and has it name the rank when it reports. */
void debug_prepare_sanitizer(void);

#endif
