/* libsmpi/dynamic/birth.h: adds a world to the job, for the root of a spawn. */
#ifndef LIBSMPI_DYNAMIC_BIRTH_H
#define LIBSMPI_DYNAMIC_BIRTH_H

#include "libsmpi/comm/comm.h"
#include "libsmpi/dynamic/order.h"

/* Takes the time of a launch, and returns once the new ranks have started. After an error, whose MPI code it returns,
 * none has. */
int birth_give(struct rank *self, struct group *parents, struct order *orders, size_t count, const struct world **born);

#endif
