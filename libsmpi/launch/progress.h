/* libsmpi/launch/progress.h: the line that shows on a terminal how far a long run has got. */
#ifndef LIBSMPI_LAUNCH_PROGRESS_H
#define LIBSMPI_LAUNCH_PROGRESS_H

#include <stdbool.h>

/* Returns whether there is a terminal to show it on. */
bool progress_start(void);
/* Cheap enough for every step of the engine. */
void progress_update(void);
void progress_erase(void);

#endif
