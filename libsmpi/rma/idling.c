#include "libsmpi/rma/idling.h"

#include "libsmpi/p2p/poll.h"

/* The turns that are free. A benchmark may well fetch one place of a neighbour's over and over, so that gets more of
 * them, until it has proved to be a wait. */
static const uint32_t FREE_TURNS = 8;
static const uint32_t FREE_TURNS_ON_NEIGHBOUR = 1 << 16;

static uint64_t news_of(const struct win *win)
{
    return win->idling.watched->changes + win->table->publications;
}

static bool has_news(void *context)
{
    const struct win *win = context;
    return news_of(win) != win->idling.news;
}

static void watch(struct win *win, const struct win *watched)
{
    win->idling.watched = watched;
    win->idling.news = news_of(win);
}

/* Stores to a shared window cannot be seen. A rank that synchronizes after some work is taken to have made some. */
static void restart_after_work(struct win *win)
{
    struct idling *idling = &win->idling;
    const struct rank *self = win->owner;
    double busy_seconds = self->current->computed_seconds + self->current->slept_seconds;
    if (idling->watched && idling->transfers == self->transfers && idling->busy_seconds == busy_seconds)
        return;
    idling->transfers = self->transfers;
    idling->busy_seconds = busy_seconds;
    idling->turns = 0;
    win->table->publications += win->flavor == MPI_WIN_FLAVOR_SHARED;
    watch(win, win);
}

/* Returns whether it was a poll. */
static bool take_turn(struct win *win)
{
    struct idling *idling = &win->idling;
    uint32_t more_turns = idling->watched != win ? FREE_TURNS_ON_NEIGHBOUR >> idling->proven_waits : 0;
    if (idling->turns < FREE_TURNS + more_turns) {
        idling->turns++;
        return false;
    }
    if (poll_once(win->owner, POLL_WINDOW, has_news, win)) {
        idling->turns = 0;
        idling->proven_waits += more_turns > 0;
        watch(win, idling->watched);
    }
    return true;
}

/* A burst runs all at once, at the date at which it starts, and so do its stores. */
static void warn_of_early_stores(const struct win *win)
{
    static bool has_warned;
    if (has_warned || win->flavor != MPI_WIN_FLAVOR_SHARED || !job.config.simulate_computation)
        return;
    has_warned = true;
    diag_warning(NO_PLACE,
                 "rank %s polls a shared window, and may see another rank's store up to a few milliseconds early; for "
                 "the exact time, set the flag with MPI_Accumulate, or call MPI_Win_sync just before the store",
                 rank_name(win->owner).text);
}

struct visit {
    struct engine_request post;
    struct rank *rank;
};

static void make_progress(struct engine_request *post)
{
    progress_make(CONTAINER_OF(post, struct visit, post)->rank);
}

void idling_turn(struct win *win)
{
    struct rank *self = win->owner;
    restart_after_work(win);
    if (take_turn(win)) {
        warn_of_early_stores(win);
        return;
    }
    struct visit visit = {.rank = self};
    if (job.config.protocol.progress == PROGRESS_IN_CALLS)
        actor_post(rank_actor(self), &visit.post, make_progress);
    rank_catch_up(self);
}

/* Whether the place was fetched lately, and its window has not changed since. */
static bool is_fetched_in_vain(struct idling *idling, struct fetched_place place)
{
    for (size_t i = 0; i < WATCHED_PLACES; i++)
        if (idling->places[i].address == place.address && idling->places[i].changes == place.changes)
            return true;
    idling->places[idling->next_place++ % WATCHED_PLACES] = place;
    return false;
}

void idling_note_access(const struct channel *channel, const struct access *access)
{
    struct win *win = channel->origin;
    size_t fetched = access_fetched_bytes(access);
    if (!channel_is_local(channel) || fetched == 0 || fetched > FLAG_BYTES ||
        !is_fetched_in_vain(&win->idling, (struct fetched_place){access->target.address, channel->target->changes})) {
        win->owner->transfers++;
        return;
    }
    restart_after_work(win);
    if (win->idling.watched != channel->target)
        watch(win, channel->target);
    take_turn(win);
}
