/* libsmpi/rma/win.h: one rank's view of a window.
 * The ranks share one table of their views, so each holds only what concerns the peers that it has dealt with. A view
 * lasts until every rank has entered MPI_Win_free, and nothing is under way by then. */
#ifndef LIBSMPI_RMA_WIN_H
#define LIBSMPI_RMA_WIN_H

#include "libsmpi/comm/comm.h"
#include "libsmpi/rma/regions.h"

/* How far an operation has got, as its origin knows. */
enum stage {
    STAGE_LOCAL,  /* the origin's buffers are free */
    STAGE_REMOTE, /* it has taken effect too */
    STAGE_GONE,   /* nothing is left of it */
    STAGES,
};

/* A fence opens an epoch only if an operation follows it. */
enum fence_state { FENCE_NONE, FENCE_PASSED, FENCE_IN_USE };

enum { WIN_HINTS = 7, WATCHED_PLACES = 8 };

struct win_table {
    int joined, holders;
    int error;             /* that keeps the window from being made */
    uint64_t publications; /* see idling.c */
    struct win *views[];
};

struct lock {
    uint32_t holders;
    bool is_exclusive;
    struct list queue; /* of channels */
};

/* See idling.c. */
struct idling {
    uint32_t turns, proven_waits;
    uint64_t transfers, news;
    double busy_seconds;
    const struct win *watched;
    struct fetched_place {
        const char *address;
        uint64_t changes;
    } places[WATCHED_PLACES];
    unsigned next_place;
};

typedef ARRAY_OF(struct channel *) channel_list;

struct win {
    struct object object;
    struct rank *owner;
    struct comm *comm; /* its own */
    struct win_table *table;
    struct errhandler *errhandler;
    char *hints[WIN_HINTS]; /* NULL for a default */
    /* As a target. */
    int flavor, narrow_unit;
    char *base;
    MPI_Aint size, unit;
    void *allocation; /* that this rank must free */
    struct regions regions;
    struct lock lock;
    uint64_t changes; /* that operations have made to its memory */
    /* As an origin. */
    struct map channels; /* by the peer's rank */
    uint64_t issued;
    size_t pending[STAGES]; /* the operations that have yet to reach each */
    size_t backlog_bytes;   /* of our memory, that they hold */
    struct list waiters;
    struct idling idling;
    /* Its epochs. */
    enum fence_state fence;
    bool has_started, has_posted, has_locked_all, locks_on_access;
    uint32_t locks;
    channel_list targets; /* of MPI_Win_start, or those that MPI_Win_lock_all has locked so far */
    channel_list origins; /* of MPI_Win_post */
};

int win_from_handle(const char *name, MPI_Win handle, struct win **win);
/* Like comm_blame. */
void win_blame(struct rank *self, struct win *win) __attribute__((cold));
int check_target_rank(const char *name, int rank, const struct win *win);
/* `allowed` is a set of the MPI_MODE bits. */
int win_check_assertions(int assertions, int allowed);
/* Each raises an error if such an epoch is open. */
int win_check_no_access(const struct win *win);
int win_check_no_exposure(const struct win *win);

#endif
