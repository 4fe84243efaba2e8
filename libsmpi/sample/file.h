/* libsmpi/sample/file.h: samples on disk. docs/large-jobs.md has the format. */
#ifndef LIBSMPI_SAMPLE_FILE_H
#define LIBSMPI_SAMPLE_FILE_H

#include "libsmpi/sample/sample.h"

/* Makes the file's bursts, and appends the functions that it names. Returns false after reporting an error. */
bool sample_file_read(const char *path, struct option_texts *functions, size_t ranks);
/* Returns false after reporting an error. */
bool sample_file_write(const char *path, const struct option_texts *functions);

#endif
