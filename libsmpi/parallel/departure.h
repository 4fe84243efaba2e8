/* libsmpi/parallel/departure.h: sends long bursts to helpers.
 *
 * Nothing tells beforehand that a burst will be long, and most are too short to be worth moving. So an idle helper
 * watches the home thread, and signals it once it has passed no gate for a while. The handler leaves on the helper, and
 * returns there into the program's code. */
#ifndef LIBSMPI_PARALLEL_DEPARTURE_H
#define LIBSMPI_PARALLEL_DEPARTURE_H

#include "libsmpi/loader/program.h"

/* A rank does not leave while one of these modules is on its stack. The array ends with NULL, and must last. */
void departure_prepare(const struct module *const *tied_modules);
/* The `watch` of kernel/engine/excursions.h. */
double departure_watch(void);

#endif
