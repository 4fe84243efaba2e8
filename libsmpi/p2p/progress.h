/* libsmpi/p2p/progress.h: when a rank acts on the control messages that reach it, and goes on with its tasks. Unless
 * the library makes progress in the background, that is only while one of its threads waits or polls. It is all on the
 * engine's side. */
#ifndef LIBSMPI_P2P_PROGRESS_H
#define LIBSMPI_P2P_PROGRESS_H

#include "libsmpi/job/job.h"

/* It lies inside its owner, which must live until `handle` is called. */
struct notice {
    struct notice *next;
    double date;
    void (*handle)(struct notice *notice);
};

/* Handles it now, or keeps it in order. */
void progress_notify(struct rank *rank, struct notice *notice);
/* Handles what had come by that date. */
void progress_catch_up(struct rank *rank, double date);

/* A thread of the rank waits or polls at this instant. */
static inline void progress_make(struct rank *rank)
{
    rank->attentive_date = job.engine.agenda.now;
    if (rank->last_notice)
        progress_catch_up(rank, rank->attentive_date);
}

/* From now on it acts on everything at once, as MPI_Finalize must before it returns. */
void progress_finish(struct rank *rank);

#endif
