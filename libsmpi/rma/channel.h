/* libsmpi/rma/channel.h: what one rank of a window knows of one peer. It is made on first use, and lasts as long as the
 * window. */
#ifndef LIBSMPI_RMA_CHANNEL_H
#define LIBSMPI_RMA_CHANNEL_H

#include "libsmpi/p2p/progress.h"
#include "libsmpi/rma/win.h"

/* What the ranks of MPI_Win_post and MPI_Win_start tell each other. */
enum signal_kind { SIGNAL_POSTED, SIGNAL_COMPLETED, SIGNAL_KINDS };

struct channel {
    struct win *origin, *target;
    /* The origin's side. */
    bool is_open;    /* an epoch other than a fence's gives access to the target */
    bool holds_lock; /* or has asked for it */
    size_t pending[STAGES];
    uint32_t signals[SIGNAL_KINDS]; /* that have come from the peer, and are yet to be used */
    /* The target's side. Operations take effect in the order in which they were issued. */
    struct operation *first, *last;
    bool is_stalled; /* until the target makes progress, or grants the lock */
    struct notice notice;
    bool wants_exclusive, has_lock;
    struct list in_queue; /* of the lock */
};

static inline struct channel *channel_to(struct win *win, int peer)
{
    struct channel *channel = map_get(&win->channels, (uint64_t)peer);
    if (!channel) {
        channel = xcalloc(1, sizeof *channel);
        channel->origin = win;
        channel->target = win->table->views[peer];
        map_add(&win->channels, (uint64_t)peer, channel);
    }
    return channel;
}

static inline bool channel_is_local(const struct channel *channel)
{
    return channel->origin->owner->host == channel->target->owner->host;
}

#endif
