/* libsmpi/rma/hints.h: a window's hints. The standard's are kept and reported, and only one changes anything. */
#ifndef LIBSMPI_RMA_HINTS_H
#define LIBSMPI_RMA_HINTS_H

#include "libsmpi/rma/win.h"

/* Whether the parts of a shared window may lie apart. */
bool hints_allow_gaps(const struct win *win);
void hints_clear(struct win *win);

#endif
