/* libsmpi/launch/relaunch.h: the cases in which the process starts again as another. */
#ifndef LIBSMPI_LAUNCH_RELAUNCH_H
#define LIBSMPI_LAUNCH_RELAUNCH_H

#include "libsmpi/launch/command_line.h"

_Noreturn void relaunch_under_wrapper(const struct command_line *line);
/* These two return if there is no need. `argv` is the launcher's. */
void relaunch_for_sanitizer(const char *program, char **argv);
/* For the loaded programs' thread-local variables. */
void relaunch_for_window(char **argv);
/* Once none is needed: leaves the environment as the user gave it. */
void relaunch_tidy_up(void);

#endif
