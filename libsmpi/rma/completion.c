#include "libsmpi/rma/completion.h"

#include "libsmpi/p2p/status.h"
#include "libsmpi/p2p/wait.h"
#include "libsmpi/rma/lock.h"

/* What a thread may wait for: the stages, and then the signals. */
static int occasion_of_signal(enum signal_kind kind)
{
    return STAGES + (int)kind;
}

/* It lies on its thread's stack. */
struct waiter {
    struct request request;
    struct list node;
    struct win *win;
    struct channel *channel; /* NULL for any */
    int occasion;
    uint64_t serial_limit; /* other threads may issue later operations meanwhile */
    size_t remaining;
};

static int report(struct request *request, MPI_Status *status)
{
    (void)request;
    status_fill(status, STATUS_EMPTY, 0);
    return MPI_SUCCESS;
}

static const struct channel *find_stalled_channel(const struct win *win)
{
    for (size_t i = 0; i < win->channels.capacity; i++) {
        const struct channel *channel = win->channels.slots[i].value;
        if (channel && channel->is_stalled)
            return channel;
    }
    return NULL;
}

static void explain(const struct request *request, FILE *out)
{
    const struct waiter *waiter = CONTAINER_OF(request, struct waiter, request);
    const struct channel *channel = waiter->channel ? waiter->channel : find_stalled_channel(waiter->win);
    if (!channel) {
        fputs("its operations on a window", out);
        return;
    }
    struct rank_name peer = rank_name(channel->target->owner);
    const struct channel *holder = lock_find_holder(channel->target);
    if (waiter->occasion >= STAGES)
        fprintf(out, "rank %s to call %s, with this rank in its group", peer.text,
                waiter->occasion == occasion_of_signal(SIGNAL_POSTED) ? "MPI_Win_post"
                                                                      : "MPI_Win_start and MPI_Win_complete");
    else if (holder && !channel->has_lock)
        fprintf(out, "the lock on the window of rank %s, which rank %s holds", peer.text,
                rank_name(holder->origin->owner).text);
    else
        fprintf(out, "rank %s to serve its operations", peer.text);
}

static void await(struct win *win, struct channel *channel, int occasion, size_t count)
{
    static const struct request_kind WAITER = {.report = report, .explain = explain};
    if (count == 0)
        return;
    struct waiter waiter = {
        .win = win, .channel = channel, .occasion = occasion, .serial_limit = win->issued, .remaining = count};
    request_init_kind(&waiter.request, win->owner, &WAITER, NULL);
    request_activate(&waiter.request);
    list_append(&win->waiters, &waiter.node);
    wait_watch(&waiter.request);
    wait_for_all(win->owner);
    list_remove(&waiter.node);
}

static void tell_waiters(const struct channel *channel, int occasion, uint64_t serial)
{
    struct list *waiters = &channel->origin->waiters;
    for (struct list *node = waiters->next; node != waiters; node = node->next) {
        struct waiter *waiter = CONTAINER_OF(node, struct waiter, node);
        bool concerns = waiter->occasion == occasion && (!waiter->channel || waiter->channel == channel) &&
                        (occasion >= STAGES || serial < waiter->serial_limit);
        if (concerns && waiter->remaining > 0 && --waiter->remaining == 0)
            request_complete(&waiter->request);
    }
}

void completion_expect(struct channel *channel, enum stage stage)
{
    channel->pending[stage]++;
    channel->origin->pending[stage]++;
}

void completion_note(struct channel *channel, enum stage stage, uint64_t serial)
{
    channel->pending[stage]--;
    channel->origin->pending[stage]--;
    tell_waiters(channel, (int)stage, serial);
}

void completion_await(struct win *win, struct channel *channel, enum stage stage)
{
    await(win, channel, (int)stage, channel ? channel->pending[stage] : win->pending[stage]);
}

void completion_note_signal(struct channel *channel, enum signal_kind kind)
{
    channel->signals[kind]++;
    tell_waiters(channel, occasion_of_signal(kind), 0);
}

void completion_take_signal(struct channel *channel, enum signal_kind kind)
{
    await(channel->origin, channel, occasion_of_signal(kind), channel->signals[kind] == 0);
    channel->signals[kind]--;
}

static int free_request(struct request *request)
{
    object_free(&request->object, sizeof *request);
    return MPI_SUCCESS;
}

struct request *completion_serve_request(struct win *win, MPI_Request *handle)
{
    static const struct request_kind OPERATION = {.report = report, .free = free_request};
    struct request *request = pool_alloc(sizeof *request);
    request_init_kind(request, win->owner, &OPERATION, NULL);
    request_activate(request);
    *handle = (MPI_Request)request;
    return request;
}
