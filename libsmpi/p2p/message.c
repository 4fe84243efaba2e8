#include "libsmpi/p2p/message.h"

#include "libsmpi/datatype/pack.h"
#include "libsmpi/p2p/scrutiny.h"
#include "libsmpi/p2p/status.h"
#include "libsmpi/p2p/transit.h"

/* A rank that only posts still yields now and then, so that messages already received are recycled. */
enum { UNAPPLIED_LIMIT = 256 };
/* Less than this is copied twice in less time than a switch takes. */
enum { LEAST_LENT_BYTES = KIB };

bool message_is_small(size_t bytes)
{
    return (double)bytes < job.config.detached_threshold;
}

void message_free(struct message *message)
{
    if (message->transit)
        transit_free(message->transit);
    bool has_room = message->copy && message->bytes < LEAST_LENT_BYTES;
    if (message->copy && !has_room)
        pool_free(message->copy, message->bytes);
    object_free(&message->object, sizeof *message + (has_room ? message->bytes : 0));
}

static struct span seen_by_engine(const struct request *request)
{
    return (struct span){rank_address(request->owner, request->data.address), request->data.count,
                         request->data.layout};
}

/* From the buffer of `send`, or if that is NULL from the message's copy. */
static inline void copy_from(struct message *message, const struct request *send)
{
    struct request *receive = message->receive;
    size_t room = span_bytes(receive->data);
    size_t bytes = message->bytes < room ? message->bytes : room;
    job.delivery = message;
    if (send)
        span_copy(seen_by_engine(send), seen_by_engine(receive), bytes);
    else
        span_unpack(message->copy, seen_by_engine(receive), bytes);
    job.delivery = NULL;
}

static inline void copy_to_receiver(struct message *message)
{
    if (message->copy)
        copy_from(message, NULL);
    else if (!message->copied && message->send)
        copy_from(message, message->send);
}

static void take_loan(struct message *message)
{
    copy_from(message, message->lender);
    message->lender->message = NULL;
    message->is_lent = false;
    message->copy = NULL;
}

static void make_long_copy(struct message *message, struct span data)
{
    message->is_lent = false;
    message->copy = pool_alloc(message->bytes);
    span_pack(data, message->copy, message->bytes);
}

/* The program may not look at a buffer until its receive is complete, so the data can go there already. */
void message_release_sender(struct message *message)
{
    if (!message->copied)
        copy_to_receiver(message);
    request_complete(message->send);
    message->send = NULL;
}

void message_complete_receive(struct message *message)
{
    struct request *receive = message->receive;
    copy_to_receiver(message);
    if (job.config.analyzes)
        scrutiny_check_message(message);
    job.deliveries++;
    receive->entry.envelope = message->entry.envelope;
    receive->message_bytes = message->bytes;
    if (message->copied)
        receive->overhead = message_overhead(receive->owner, OVERHEAD_RECEIVE, message->bytes);
    request_complete(receive);
}

static void deliver(struct message *message)
{
    message_complete_receive(message);
    if (message->send)
        request_complete(message->send);
    message_free(message);
}

void message_has_moved(struct message *message)
{
    message->moved = true;
    if (message->receive)
        deliver(message);
    else if (message->withdrawn)
        message_free(message);
}

static void finish_moving(struct activity *activity)
{
    message_has_moved(CONTAINER_OF(activity, struct message, flow.activity));
}

static void start_moving(struct message *message)
{
    message->flow.activity.finish = finish_moving;
    network_start(job.engine.network, &message->flow, message->sender->host, message->receiver->host,
                  (double)(message->bytes + MESSAGE_HEADER_BYTES));
}

static void pair(struct message *message, struct request *receive)
{
    message->receive = receive;
    if (message->is_lent)
        take_loan(message);
    if (message->moved)
        deliver(message);
    else if (!message->eager && message->transit)
        transit_matched(message);
    else if (!message->eager)
        start_moving(message);
}

static void withdraw_receive(struct request *receive)
{
    mailbox_remove_receive(&receive->owner->mailbox, &receive->entry);
    receive->unmatched = false;
}

void message_offer(struct message *message)
{
    struct mailbox *mailbox = &message->receiver->mailbox;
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

static void post_message(struct engine_request *post)
{
    struct message *message = CONTAINER_OF(post, struct message, post);
    if (message->transit) {
        transit_posted(message);
        return;
    }
    if (message->eager)
        start_moving(message);
    message_offer(message);
}

void message_claim(struct message *message)
{
    mailbox_remove_message(&message->receiver->mailbox, &message->entry);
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

static struct rank *receiver_of(const struct request *send)
{
    return &job.ranks[group_world_rank(send->comm->peers, send->peer)];
}

/* Near enough, for a datatype with unusual bounds. */
static inline uintptr_t end_of(struct span data)
{
    return (uintptr_t)data.address + data.count * (size_t)data.layout->extent;
}

static inline void note_receive(struct rank *self, struct span data)
{
    bool is_first = self->open_receives++ == 0;
    if (is_first || (uintptr_t)data.address < self->receives_start)
        self->receives_start = (uintptr_t)data.address;
    if (is_first || end_of(data) > self->receives_end)
        self->receives_end = end_of(data);
}

/* Lending lets other ranks fill this one's receives at once. A program that sends from their buffers is wrong, but
 * works wherever sends are eager, so it does not lend. A task must reach its first wait in one turn. */
static bool may_lend(const struct message *message, const struct request *send)
{
    const struct rank *self = send->owner;
    bool is_among_receives = self->open_receives > 0 && (uintptr_t)send->data.address < self->receives_end &&
                             end_of(send->data) > self->receives_start;
    return !message->send && !is_among_receives && !self->current->wake && !transit_is_unknown(message);
}

/* It is posted, and is matched during the yield if it can be. */
static void lend(struct message *message, struct request *send)
{
    message->is_lent = true;
    message->lender = send;
    send->message = message;
    rank_yield(send->owner);
    if (send->message)
        make_long_copy(message, send->data);
    send->message = NULL;
}

static inline __attribute__((always_inline)) void start_send(struct request *send, bool blocking, bool may_yield)
{
    struct rank *self = send->owner;
    size_t bytes = span_bytes(send->data);
    bool synchronous = send->mode == SEND_SYNCHRONOUS;
    bool detached = !synchronous && message_is_small(bytes);
    bool copied = detached || send->mode == SEND_BUFFERED;
    if (!blocking || copied || synchronous)
        actor_delay(rank_actor(self), message_overhead(self, blocking ? OVERHEAD_SEND : OVERHEAD_ISEND, bytes));

    bool has_copy = copied && !span_is_folded(send->data);
    bool has_room = has_copy && bytes < LEAST_LENT_BYTES;
    struct message *message = pool_alloc(sizeof *message + (has_room ? bytes : 0));
    message->object = object_of_kind(OBJECT_FREED);
    message->eager = detached && (double)bytes < job.config.eager_threshold;
    message->copied = copied;
    message->is_lent = false;
    message->copy = has_room ? message->room : NULL;
    message->moved = false;
    message->withdrawn = false;
    message->entry.envelope = envelope_of(send);
    message->sender = self;
    message->receiver = receiver_of(send);
    message->send = detached ? NULL : send;
    message->receive = NULL;
    message->site = send->site;
    message->serial = send->serial;
    message->bytes = bytes;
    message->transit = NULL;
    if (self->host == message->receiver->host ? job.config.protocol.copies_in_turn : job.config.protocol.is_faithful)
        transit_prepare(message, blocking);
    if (job.config.analyzes)
        scrutiny_note_message(message, send->data);
    if (detached)
        send->state = REQUEST_COMPLETE;
    else
        send->message = message;
    actor_post(rank_actor(self), &message->post, post_message);
    if (has_room)
        span_pack(send->data, message->room, bytes);
    else if (has_copy && may_yield && may_lend(message, send))
        lend(message, send);
    else if (has_copy)
        make_long_copy(message, send->data);
}

static inline __attribute__((always_inline)) void start(struct request *request, bool blocking, bool may_yield)
{
    struct rank *self = request->owner;
    request_activate(request);
    if (request->peer == MPI_PROC_NULL) {
        request->entry.envelope = STATUS_OF_NO_RANK;
        request->state = REQUEST_COMPLETE;
        return;
    }
    request->serial = self->transfers++;
    if (request->receives) {
        request->entry.envelope = envelope_of(request);
        note_receive(self, request->data);
        actor_post(rank_actor(self), &request->post, post_receive);
    } else {
        start_send(request, blocking, may_yield);
    }
}

bool message_start_without_yielding(struct request *request)
{
    start(request, false, false);
    return request->state == REQUEST_COMPLETE;
}

void message_yield_if_needed(struct rank *self)
{
    /* Another thread may start the next transfer, and MPI keeps the two in order. */
    if (rank_actor(self)->unapplied >= UNAPPLIED_LIMIT || rank_has_threads(self))
        rank_yield(self);
}

void message_start(struct request *request, bool blocking)
{
    start(request, blocking, true);
    message_yield_if_needed(request->owner);
}

struct cancellation {
    struct engine_request post;
    struct request *request;
    struct message *message;
};

static void note_if_cancelled(struct match_entry *entry, void *context)
{
    struct cancellation *cancellation = context;
    struct message *message = message_at(entry);
    if (message->sender == cancellation->request->owner && message->serial == cancellation->request->serial)
        cancellation->message = message;
}

static void withdraw_message(struct message *message)
{
    if (!transit_is_unknown(message))
        message_claim(message);
    if (message->send)
        request_complete(message->send);
    if (message->transit ? transit_is_under_way(message) : message->eager && !message->moved)
        message->withdrawn = true;
    else
        message_free(message);
}

/* A send that is complete no longer points to its message, which may be gone, so the mailbox is searched. */
static void post_cancellation(struct engine_request *post)
{
    struct cancellation *cancellation = CONTAINER_OF(post, struct cancellation, post);
    struct request *request = cancellation->request;
    if (!request->receives)
        mailbox_visit_messages(&receiver_of(request)->mailbox, note_if_cancelled, cancellation);
    if (!request->receives && !cancellation->message)
        cancellation->message = transit_find_unknown(request->owner, receiver_of(request), request->serial);
    if (cancellation->message) {
        withdraw_message(cancellation->message);
        request->cancelled = true;
    } else if (request->unmatched) {
        withdraw_receive(request);
        request_complete(request);
        request->cancelled = true;
    }
}

void message_cancel(struct request *request)
{
    struct cancellation cancellation = {.request = request};
    actor_post(rank_actor(request->owner), &cancellation.post, post_cancellation);
    rank_yield(request->owner);
}
