/* libsmpi/advice/profile.h: where the program's own code was at regular instants. */
#ifndef LIBSMPI_ADVICE_PROFILE_H
#define LIBSMPI_ADVICE_PROFILE_H

#include <stddef.h>
#include <stdint.h>

enum { PROFILE_DEPTH = 47 };

struct snapshot {
    int rank;
    size_t depth;
    const char *instructions[PROFILE_DEPTH]; /* innermost first */
};

extern struct snapshot *snapshots;
extern size_t snapshot_count;

#endif
