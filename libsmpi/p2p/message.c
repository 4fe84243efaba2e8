#include "libsmpi/p2p/message.h"

#include "libsmpi/datatype/pack.h"
#include "libsmpi/p2p/status.h"

enum {
    /* What the network carries beside the data. */
    HEADER_BYTES = 16,
    /* A rank that only posts still yields now and then, so that messages already received are recycled. */
    UNAPPLIED_LIMIT = 256,
};

bool message_is_small(size_t bytes)
{
    return (double)bytes < job.config.detached_threshold;
}

static double overhead(const struct rank *rank, enum overhead_kind kind, size_t bytes)
{
    const struct segments *costs = &rank->overheads->of[kind];
    return costs->count > 0 ? segments_cost(costs, (double)bytes) : 0;
}

static void free_message(struct message *message)
{
    object_free(&message->object, sizeof *message + (message->copied ? message->bytes : 0));
}

static struct span seen_by_engine(const struct request *request)
{
    return (struct span){rank_address(request->owner, request->data.address), request->data.count,
                         request->data.layout};
}

static void deliver(struct message *message)
{
    struct request *receive = message->receive;
    size_t room = span_bytes(receive->data);
    size_t bytes = message->bytes < room ? message->bytes : room;
    job.delivery = message;
    if (message->copied)
        span_unpack(message->copy, seen_by_engine(receive), bytes);
    else
        span_copy(seen_by_engine(message->send), seen_by_engine(receive), bytes);
    job.delivery = NULL;
    job.deliveries++;

    receive->entry.envelope = message->entry.envelope;
    receive->message_bytes = message->bytes;
    if (message->copied)
        receive->overhead = overhead(receive->owner, OVERHEAD_RECEIVE, message->bytes);
    request_complete(receive);
    if (message->send)
        request_complete(message->send);
    free_message(message);
}

static void finish_moving(struct activity *activity)
{
    struct message *message = CONTAINER_OF(activity, struct message, flow.activity);
    message->moved = true;
    if (message->receive)
        deliver(message);
}

static void start_moving(struct message *message)
{
    message->flow.activity.finish = finish_moving;
    network_start(job.engine.network, &message->flow, message->sender->host, message->receiver->host,
                  (double)(message->bytes + HEADER_BYTES));
}

static void pair(struct message *message, struct request *receive)
{
    message->matched = true;
    message->receive = receive;
    if (message->moved)
        deliver(message);
    else if (!message->eager)
        start_moving(message);
}

static void withdraw_receive(struct request *receive)
{
    mailbox_remove_receive(&receive->owner->mailbox, &receive->entry);
    receive->unmatched = false;
}

static void post_message(struct engine_request *post)
{
    struct message *message = CONTAINER_OF(post, struct message, post);
    struct mailbox *mailbox = &message->receiver->mailbox;
    if (message->eager)
        start_moving(message);
    struct match_entry *entry = mailbox_find_receive(mailbox, message->entry.envelope);
    if (entry) {
        struct request *receive = CONTAINER_OF(entry, struct request, entry);
        withdraw_receive(receive);
        pair(message, receive);
    } else {
        mailbox_add_message(mailbox, &message->entry);
        request_note_arrival(message->receiver);
    }
}

void message_claim(struct message *message)
{
    mailbox_remove_message(&message->receiver->mailbox, &message->entry);
    message->matched = true;
}

static void post_receive(struct engine_request *post)
{
    struct request *receive = CONTAINER_OF(post, struct request, post);
    struct mailbox *mailbox = &receive->owner->mailbox;
    struct match_entry *entry = receive->message ? NULL : mailbox_find_message(mailbox, receive->entry.envelope);
    if (entry) {
        receive->message = message_at(entry);
        message_claim(receive->message);
    }
    if (receive->message) {
        pair(receive->message, receive);
    } else {
        mailbox_add_receive(mailbox, &receive->entry);
        receive->unmatched = true;
    }
}

/* Collectives name their ranks as the world does, so that those of different groups can share a context. */
static struct envelope envelope_of(const struct request *request)
{
    const struct comm *comm = request->comm;
    if (!request->collective)
        return (struct envelope){comm->context, request->receives ? request->peer : comm->rank, request->tag};
    int source = request->receives ? group_world_rank(comm->peers, request->peer) : rank_number(request->owner);
    return (struct envelope){comm->context + 1, source, request->tag};
}

static void start_send(struct request *send, bool blocking)
{
    struct rank *self = send->owner;
    size_t bytes = span_bytes(send->data);
    bool synchronous = send->mode == SEND_SYNCHRONOUS;
    bool detached = !synchronous && message_is_small(bytes);
    bool copied = detached || send->mode == SEND_BUFFERED;
    if (!blocking || copied || synchronous)
        actor_delay(&self->actor, overhead(self, blocking ? OVERHEAD_SEND : OVERHEAD_ISEND, bytes));

    struct message *message = pool_alloc(sizeof *message + (copied ? bytes : 0));
    message->object = object_of_kind(OBJECT_FREED);
    message->eager = detached && (double)bytes < job.config.eager_threshold;
    message->copied = copied;
    message->moved = false;
    message->matched = false;
    message->entry.envelope = envelope_of(send);
    message->sender = self;
    message->receiver = &job.ranks[group_world_rank(send->comm->peers, send->peer)];
    message->send = detached ? NULL : send;
    message->receive = NULL;
    message->site = send->site;
    message->bytes = bytes;
    if (copied)
        span_pack(send->data, message->copy, bytes);
    if (detached)
        send->state = REQUEST_COMPLETE;
    else
        send->message = message;
    actor_post(&self->actor, &message->post, post_message);
}

void message_start(struct request *request, bool blocking)
{
    struct rank *self = request->owner;
    request_activate(request);
    if (request->peer == MPI_PROC_NULL) {
        request->entry.envelope = STATUS_OF_NO_RANK;
        request->state = REQUEST_COMPLETE;
        return;
    }
    self->transfers++;
    if (request->receives) {
        request->entry.envelope = envelope_of(request);
        actor_post(&self->actor, &request->post, post_receive);
    } else {
        start_send(request, blocking);
    }
    if (self->actor.unapplied >= UNAPPLIED_LIMIT)
        rank_yield(self);
}

struct cancellation {
    struct engine_request post;
    struct request *request;
};

static void post_cancellation(struct engine_request *post)
{
    struct request *request = CONTAINER_OF(post, struct cancellation, post)->request;
    struct message *message = request->receives ? NULL : request->message;
    if (request->unmatched) {
        withdraw_receive(request);
    } else if (message && !message->matched) {
        message_claim(message);
        free_message(message);
    } else {
        return;
    }
    request->cancelled = true;
    request_complete(request);
}

void message_cancel(struct request *request)
{
    struct cancellation cancellation = {.request = request};
    actor_post(&request->owner->actor, &cancellation.post, post_cancellation);
    rank_yield(request->owner);
}
