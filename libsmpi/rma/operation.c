#include "libsmpi/rma/operation.h"

#include "libsmpi/datatype/pack.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/rma/completion.h"
#include "libsmpi/rma/lock.h"
#include "libsmpi/rma/parcel.h"

/* An origin whose operations hold more of our memory waits for them, as it would for room in a real queue. */
enum { BACKLOG_LIMIT_BYTES = 32 * MIB };

struct operation {
    struct operation *next; /* in its channel */
    struct channel *channel;
    struct request *request;
    void *site;
    uint64_t serial;
    size_t own_bytes;
    enum order order;
    bool has_arrived, holds_buffers;
    struct access access;
    struct engine_request post;
    struct parcel parcel;
    char copy[];
};

struct served_access operation_being_served;

static bool asks_for_lock(enum order order)
{
    return order == ORDER_LOCK_SHARED || order == ORDER_LOCK_EXCLUSIVE;
}

static void retain_type(struct datatype *type)
{
    object_retain(&type->object);
}

/* The program may free them while the operation is under way. */
static void visit_types(const struct access *access, void (*visit)(struct datatype *type))
{
    const struct layout *layouts[] = {access->operand.layout, access->result.layout, access->target.layout};
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        if (layouts[i])
            visit(datatype_of(layouts[i]));
}

static void free_buffers(struct operation *operation)
{
    if (!operation->holds_buffers)
        return;
    operation->holds_buffers = false;
    completion_note(operation->channel, STAGE_LOCAL, operation->serial);
    if (operation->request)
        request_complete(operation->request);
}

static void discard(struct operation *operation)
{
    operation->channel->origin->backlog_bytes -= operation->own_bytes;
    completion_note(operation->channel, STAGE_GONE, operation->serial);
    pool_free(operation, operation->own_bytes);
}

static void answer_arrives(struct parcel *parcel)
{
    struct operation *operation = CONTAINER_OF(parcel, struct operation, parcel);
    free_buffers(operation);
    completion_note(operation->channel, STAGE_REMOTE, operation->serial);
    discard(operation);
}

static void answer(struct operation *operation, size_t bytes)
{
    struct parcel *parcel = &operation->parcel;
    parcel->from = operation->channel->target->owner;
    parcel->to = operation->channel->origin->owner;
    parcel->arrive = answer_arrives;
    parcel_send(parcel, bytes);
}

static void serve_access(struct operation *operation)
{
    struct win *target = operation->channel->target;
    size_t fetched = access_fetched_bytes(&operation->access);
    operation_being_served = (struct served_access){operation->channel, operation->site};
    bool has_changed = access_apply(operation->access, operation->channel->origin->owner, target->owner);
    operation_being_served.channel = NULL;
    if (has_changed) {
        target->changes++;
        job.deliveries++;
        request_end_hurried_polls(target->owner);
    }
    visit_types(&operation->access, datatype_release);
    if (fetched == 0)
        free_buffers(operation);
    answer(operation, fetched);
}

static void serve_arrivals(struct channel *channel);

static void serve_order(struct operation *operation)
{
    struct channel *channel = operation->channel;
    struct win *target = channel->target;
    if (operation->order == ORDER_UNLOCK) {
        lock_release(channel);
        for (struct channel *next = NULL; (next = lock_grant_next(&target->lock));)
            serve_arrivals(next);
    } else {
        completion_note_signal(channel_to(target, channel->origin->comm->rank),
                               operation->order == ORDER_POSTED ? SIGNAL_POSTED : SIGNAL_COMPLETED);
        job.deliveries++;
        request_end_hurried_polls(target->owner);
    }
    discard(operation);
}

static void serve_arrivals(struct channel *channel)
{
    channel->is_stalled = true;
    while (channel->first && channel->first->has_arrived) {
        struct operation *operation = channel->first;
        bool locks = asks_for_lock(operation->order);
        if (locks && !channel->has_lock)
            lock_request(channel, operation->order == ORDER_LOCK_EXCLUSIVE);
        if (locks && !channel->has_lock) {
            request_end_hurried_polls(channel->target->owner); /* it may be polling with the lock held */
            return;
        }
        channel->first = operation->next;
        if (locks)
            answer(operation, 0);
        else if (operation->order == ORDER_ACCESS)
            serve_access(operation);
        else
            serve_order(operation);
    }
    channel->is_stalled = false;
}

static void act_on_notice(struct notice *notice)
{
    serve_arrivals(CONTAINER_OF(notice, struct channel, notice));
}

static void arrive(struct parcel *parcel)
{
    struct operation *operation = CONTAINER_OF(parcel, struct operation, parcel);
    struct channel *channel = operation->channel;
    operation->has_arrived = true;
    if (channel->is_stalled || operation != channel->first)
        return;
    if (channel_is_local(channel)) {
        serve_arrivals(channel);
        return;
    }
    channel->is_stalled = true;
    channel->notice.handle = act_on_notice;
    progress_notify(channel->target->owner, &channel->notice);
}

static void depart(struct engine_request *post)
{
    struct operation *operation = CONTAINER_OF(post, struct operation, post);
    struct channel *channel = operation->channel;
    if (channel->first)
        channel->last->next = operation;
    else
        channel->first = operation;
    channel->last = operation;
    struct parcel *parcel = &operation->parcel;
    parcel->from = channel->origin->owner;
    parcel->to = channel->target->owner;
    parcel->arrive = arrive;
    parcel_send(parcel, operation->order == ORDER_ACCESS ? access_sent_bytes(&operation->access) : 0);
}

static struct operation *operation_new(struct channel *channel, enum order order, size_t copied_bytes)
{
    struct operation *operation = pool_alloc(sizeof *operation + copied_bytes);
    operation->next = NULL;
    operation->channel = channel;
    operation->request = NULL;
    operation->serial = channel->origin->issued++;
    operation->own_bytes = sizeof *operation + copied_bytes;
    operation->order = order;
    operation->has_arrived = false;
    operation->holds_buffers = false;
    return operation;
}

static void issue(struct operation *operation, size_t bytes)
{
    struct channel *channel = operation->channel;
    struct win *win = channel->origin;
    struct rank *self = win->owner;
    if (operation->holds_buffers)
        completion_expect(channel, STAGE_LOCAL);
    if (operation->order == ORDER_ACCESS || asks_for_lock(operation->order))
        completion_expect(channel, STAGE_REMOTE);
    completion_expect(channel, STAGE_GONE);
    win->backlog_bytes += operation->own_bytes;
    self->transfers += !channel_is_local(channel);
    actor_delay(rank_actor(self), message_overhead(self, OVERHEAD_ISEND, bytes));
    actor_post(rank_actor(self), &operation->post, depart);
    if (win->backlog_bytes > BACKLOG_LIMIT_BYTES)
        completion_await(win, NULL, STAGE_GONE);
    else
        message_yield_if_needed(self);
}

void operation_access(struct channel *channel, const struct access *access, struct request *request)
{
    size_t sent = access_sent_bytes(access);
    bool is_copied = sent > 0 && (access->compares || message_is_small(sent));
    bool has_copy = is_copied && !span_is_folded(access->operand);
    struct operation *operation = operation_new(channel, ORDER_ACCESS, has_copy ? sent : 0);
    operation->access = *access;
    operation->site = channel->origin->owner->current->call->site;
    if (has_copy)
        span_pack(access->operand, operation->copy, sent);
    if (is_copied)
        operation->access.operand = datatype_own_span(has_copy ? operation->copy : FOLDED_NOWHERE, sent, MPI_PACKED);
    visit_types(&operation->access, retain_type);
    operation->holds_buffers = !is_copied || access_fetched_bytes(access) > 0;
    if (operation->holds_buffers)
        operation->request = request;
    else if (request)
        request->state = REQUEST_COMPLETE;
    issue(operation, sent);
}

void operation_order(struct channel *channel, enum order order)
{
    issue(operation_new(channel, order, 0), 0);
}

void operation_lock_for_all(struct channel *channel)
{
    channel->holds_lock = true;
    ARRAY_PUSH(channel->origin->targets, channel);
    operation_order(channel, ORDER_LOCK_SHARED);
}
