/* libsmpi/io/storage.h: the simulated disks, and which of them a file lies on. docs/files.md has the rule.
 * Disks last as long as the process. */
#ifndef LIBSMPI_IO_STORAGE_H
#define LIBSMPI_IO_STORAGE_H

#include "kernel/engine/outage.h"
#include "kernel/resource/drive.h"

#define STORE_OF_NO_HOST UINT32_MAX

/* A disk of the platform, or the default one, which is reached without the network. */
struct store {
    struct drive drive;
    uint32_t host;
    double latency; /* for which each access occupies it */
    struct outage_watch outage;
};

/* A file's stripes go in turn to `count` disks, which follow `first` in a ring. */
struct striping {
    struct store *const *ring;
    uint32_t ring_size, first, count;
    int64_t unit; /* in bytes */
};

struct placement_wish {
    bool is_new;        /* a file that is not stays where an earlier call put it */
    uint32_t sole_host; /* of the ranks that open it; STORE_OF_NO_HOST if they have several */
    int64_t count;      /* 0 for all */
    int64_t unit;
};

/* `path` is absolute. */
struct striping storage_place(const char *path, struct placement_wish wish);
/* On the engine's side: like drive_start, for so many accesses. It ends the run if the disk's host is off. */
void storage_start(struct store *store, enum drive_way way, struct activity *activity, double bytes, double accesses);

static inline struct store *striping_store(const struct striping *striping, int64_t stripe)
{
    return striping->ring[(striping->first + stripe % striping->count) % striping->ring_size];
}

#endif
