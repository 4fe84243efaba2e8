/* libsmpi/launch/hostfile.h: the list of hosts that ranks are dealt to, in MPICH's or Open MPI's form. */
#ifndef LIBSMPI_LAUNCH_HOSTFILE_H
#define LIBSMPI_LAUNCH_HOSTFILE_H

#include "kernel/base/memory.h"

#include <stdint.h>

/* It stands for `count` entries in a row. */
struct hostfile_line {
    const char *name;
    uint32_t count; /* above 0; a count that does not fit is UINT32_MAX */
    struct place place;
};

struct hostfile {
    ARRAY_OF(struct hostfile_line) lines; /* at least one */
    uint64_t entries;
    char *text;
};

/* `path` must outlive the hostfile. Returns false after reporting an error, with nothing left to free. */
bool hostfile_read(const char *path, struct hostfile *hostfile);
void hostfile_free(struct hostfile *hostfile);

#endif
