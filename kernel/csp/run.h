/* kernel/csp/run.h: running the simulation, from `main`. */
#ifndef KERNEL_CSP_RUN_H
#define KERNEL_CSP_RUN_H

#include <stdbool.h>

/* Runs to the end of the date at which the count is 0. Returns false if nothing is left to happen before that. */
bool run_until_zero(const int *count);

#endif
