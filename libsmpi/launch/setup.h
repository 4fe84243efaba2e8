/* libsmpi/launch/setup.h: from a command line to a job whose ranks are ready to start. */
#ifndef LIBSMPI_LAUNCH_SETUP_H
#define LIBSMPI_LAUNCH_SETUP_H

#include "libsmpi/launch/command_line.h"

/* As mpirun does, it tries a bare name in the working folder, then on PATH. For the caller to free; NULL after
 * reporting an error. */
char *setup_find_program(const char *name);
/* Fills `job`, once the program is loaded. Returns false after reporting an error. */
bool setup_job(struct command_line *line);

#endif
