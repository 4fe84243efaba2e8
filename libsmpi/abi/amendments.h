/* libsmpi/abi/amendments.h: the results whose translation depends on more than their own value. */
#ifndef LIBSMPI_ABI_AMENDMENTS_H
#define LIBSMPI_ABI_AMENDMENTS_H

#include "libsmpi/abi/steps.h"

/* For a call that has succeeded, before its steps hand the results back. */
void amend(struct passage passage, const struct row *row);

#endif
