/* libsmpi/parallel/gate_stubs.h: between gates.c and gate_stubs.S. */
#ifndef LIBSMPI_PARALLEL_GATE_STUBS_H
#define LIBSMPI_PARALLEL_GATE_STUBS_H

#define GATE_LIMIT 2048
#define GATE_STUB_BYTES 32

#ifndef __ASSEMBLER__
#include <stdint.h>

extern const char gate_stubs[GATE_LIMIT][GATE_STUB_BYTES];
extern uintptr_t gate_targets[GATE_LIMIT];

/* Called before the target while a turn is open, with the arguments that are in integer registers. */
void gate_pass(uint32_t number, const uintptr_t *arguments);
#endif

#endif
