/* kernel/platform/ready.h: the platforms that come with an installation, which users name in place of a file.
 * Each is a file NAME.xml of one folder. Results are for the caller to free. */
#ifndef KERNEL_PLATFORM_READY_H
#define KERNEL_PLATFORM_READY_H

#include <stddef.h>

/* The path to read for what a user typed: that of a file if there is one, or else that of a ready platform.
 * Returns NULL after reporting an error. */
char *ready_platform_locate(const char *typed);

/* In alphabetical order, and separated by spaces. */
char *ready_platform_names(void);
char *ready_platform_path(const char *name);

#endif
