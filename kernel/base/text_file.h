/* kernel/base/text_file.h: the one place where users' text files are read and decoded. */
#ifndef KERNEL_BASE_TEXT_FILE_H
#define KERNEL_BASE_TEXT_FILE_H

#include <stddef.h>

/* Returns the file as UTF-8 with "\n" line ends, no byte-order mark and no NUL but the last, for the caller to free.
 * It may be saved in UTF-8, UTF-16, UTF-32 or Latin-1. `role` says in errors what the file is ("platform").
 * Returns NULL after reporting an error. */
char *text_file_read(const char *path, const char *role);

#endif
