/* kernel/base/installation.h: finds one part of an installation from another, so that the whole can be moved.
 * The INSTALLED_* macros are the folders that were configured. Results are for the caller to free. */
#ifndef KERNEL_BASE_INSTALLATION_H
#define KERNEL_BASE_INSTALLATION_H

/* The real path of this process's executable. */
char *installation_executable(void);
/* Where the folder configured as `wanted` is, given a file that was meant for the folder configured as `home`. */
char *installation_folder(const char *file, const char *home, const char *wanted);
/* Likewise, given that this code is in one of the installation's libraries or programs. */
char *installation_own_folder(const char *wanted);

#endif
