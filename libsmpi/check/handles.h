/* libsmpi/check/handles.h: under smpi/analyze, the handles that each rank holds, so that leaks can be reported. */
#ifndef LIBSMPI_CHECK_HANDLES_H
#define LIBSMPI_CHECK_HANDLES_H

#include "libsmpi/job/job.h"

void handles_add(struct rank *self, void *handle) __attribute__((cold));
void handles_remove(struct rank *self, void *handle) __attribute__((cold));
/* Warns of those that ranks never freed, by the line that made them. */
void handles_report_leaks(void);

/* The current call gives the program a handle that it must free, or takes one back. */
static inline void handle_given(struct rank *self, void *handle)
{
    if (job.config.analyzes)
        handles_add(self, handle);
}

static inline void handle_taken(struct rank *self, void *handle)
{
    if (job.config.analyzes)
        handles_remove(self, handle);
}

#endif
