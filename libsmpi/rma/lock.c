#include "libsmpi/rma/lock.h"

void lock_request(struct channel *channel, bool exclusive)
{
    channel->wants_exclusive = exclusive;
    list_append(&channel->target->lock.queue, &channel->in_queue);
    lock_grant_next(&channel->target->lock);
}

void lock_release(struct channel *channel)
{
    channel->has_lock = false;
    channel->target->lock.holders--;
}

struct channel *lock_grant_next(struct lock *lock)
{
    if (list_is_empty(&lock->queue))
        return NULL;
    struct channel *first = CONTAINER_OF(lock->queue.next, struct channel, in_queue);
    if (lock->holders > 0 && (lock->is_exclusive || first->wants_exclusive))
        return NULL;
    list_remove(&first->in_queue);
    first->has_lock = true;
    lock->holders++;
    lock->is_exclusive = first->wants_exclusive;
    return first;
}

const struct channel *lock_find_holder(const struct win *target)
{
    for (int i = 0; i < target->comm->group->size; i++) {
        const struct channel *channel = map_get(&target->table->views[i]->channels, (uint64_t)target->comm->rank);
        if (channel && channel->has_lock)
            return channel;
    }
    return NULL;
}
