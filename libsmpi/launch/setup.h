/* libsmpi/launch/setup.h: from a command line to a job whose ranks are ready to start. */
#ifndef LIBSMPI_LAUNCH_SETUP_H
#define LIBSMPI_LAUNCH_SETUP_H

#include "libsmpi/launch/command_line.h"

/* Fills `job`, once the programs are loaded. Returns false after reporting an error. */
bool setup_job(struct command_line *line);

#endif
