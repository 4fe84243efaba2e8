/* kernel/base/output.h: writes a result whole, or not at all. */
#ifndef KERNEL_BASE_OUTPUT_H
#define KERNEL_BASE_OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

/* A stream into memory. Once it is closed, `*text` is the caller's to free. */
FILE *output_gather(char **text, size_t *length);
/* To stdout if `path` is NULL. Returns false after reporting an error, with any earlier file as it was. */
bool output_write(const char *path, const char *text, size_t length);

#endif
