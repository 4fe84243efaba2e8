/* libsmpi/launch/interpreters.h: what runs in place of a script, or of a Python that cannot be copied. */
#ifndef LIBSMPI_LAUNCH_INTERPRETERS_H
#define LIBSMPI_LAUNCH_INTERPRETERS_H

#include "libsmpi/job/world.h"

/* If the file's first line names an interpreter other than a shell, it puts that before the command's arguments, as
 * Linux would, and returns true. */
bool interpreters_take_script(struct command *command, const char *path);
/* The file to load for the program at `path`, which it takes over. That is the same one, but for a Python that lies at
 * a fixed address or behind a shell script. For the caller to free; NULL after reporting an error. */
char *interpreters_loadable(struct command *command, char *path);

#endif
