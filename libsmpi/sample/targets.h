/* libsmpi/sample/targets.h: finds the functions that the user has named, and leads their calls to the hook.
 * One in the images has its entry patched. One in a shared library gets a stub, to which its users are bound. */
#ifndef LIBSMPI_SAMPLE_TARGETS_H
#define LIBSMPI_SAMPLE_TARGETS_H

#include "libsmpi/sample/sample.h"
#include "libsmpi/symbols/table.h"

enum { FITTED_LIMIT = 6, POSITION_LIMIT = 64 };

/* One item of -sample. */
struct wish {
    const char *typed;
    char *name;
    int positions[FITTED_LIMIT]; /* of the arguments whose product is the size */
    size_t position_count;
    bool is_found, is_called, calls_mpi;
};

struct target {
    struct wish *wish;
    const char *name;
    uintptr_t shared;           /* its address, if it is in a shared library */
    uint64_t original, patched; /* or else its first word */
    bool is_fortran, calls_mpi;
    struct map bursts; /* by call site */
};

/* Returns false after reporting an error. */
bool targets_install(const struct option_texts *functions);
/* From the address of the patched entry, or of the stub. */
struct target *targets_at(const char *entry);
/* Warns of the functions that were never called. */
void targets_report(void);

#endif
