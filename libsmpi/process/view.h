/* libsmpi/process/view.h: a rank's environment, working directory, umask and locale.
 * The process has only one of each, and libc uses them where we cannot see. So a rank that changes one gets a view,
 * which is put in place whenever it runs. A job whose ranks change none pays nothing. */
#ifndef LIBSMPI_PROCESS_VIEW_H
#define LIBSMPI_PROCESS_VIEW_H

struct rank;

void view_prepare(void);
/* Gives a rank that has just begun to run the name and the directory of its command. */
void view_start(struct rank *self);

#endif
