/* libsmpi/process/view.h: a rank's environment, working directory, umask and locale.
 * The process has only one of each, and libc uses them where we cannot see. So a rank that changes one gets a view,
 * which is put in place whenever it runs. A job whose ranks change none pays nothing. */
#ifndef LIBSMPI_PROCESS_VIEW_H
#define LIBSMPI_PROCESS_VIEW_H

void view_prepare(void);

#endif
