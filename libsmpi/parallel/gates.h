/* libsmpi/parallel/gates.h: every call from the program to a shared function, ours included, goes through a gate that
 * brings the rank home, and makes it wait for its turn if the order of that call could show. */
#ifndef LIBSMPI_PARALLEL_GATES_H
#define LIBSMPI_PARALLEL_GATES_H

#include "libsmpi/loader/program.h"

/* Counts the calls made at home. */
extern volatile uint32_t gate_passages;
/* Of the last trip that a gate has ended, in CPU seconds; -1 once it has been read. */
extern _Atomic double gate_last_trip_seconds;

/* Before its images are made. Returns false, with the program unchanged, if it imports too many functions. */
bool gates_install(struct program *program, bool own_pointers);

#endif
