/* libsmpi/launch/executables.h: finds the executables that a job runs, and loads each once. */
#ifndef LIBSMPI_LAUNCH_EXECUTABLES_H
#define LIBSMPI_LAUNCH_EXECUTABLES_H

#include "libsmpi/job/world.h"
#include "libsmpi/loader/program.h"

/* The full name of a folder. For the caller to free; NULL if there is no such folder. */
char *executables_folder(const char *name);
/* As mpirun does, it tries the name in the command's directory and then in the working one. A bare name is first looked
 * for in `folders`, a list with colons that may be NULL, and last on PATH. A script's command becomes its
 * interpreter's. Gives the file to load, for the caller to free; NULL after reporting an error. */
char *executables_find(struct command *command, const char *folders);
/* Gives the command its program, and loads the file unless that was done for ranks that leave room for the command's.
 * Returns false after reporting an error. */
bool executables_load(struct command *command, const char *path);
/* Reserves the images of the world's programs that have none yet. Returns false after reporting an error. */
bool executables_reserve(const struct world *world);
/* Whether ranks may come to spawn others. */
bool executables_may_spawn(void);

#endif
