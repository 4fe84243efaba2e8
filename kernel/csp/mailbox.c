/* Mailboxes. A message is apart from its send, which ends when it first arrives, and from its receive, which may give
 * it back. It then waits where it is, and travels on if the next receive is on another host. */
#include "kernel/csp/mailbox.h"

#include "kernel/base/arena.h"
#include "kernel/csp/passage.h"
#include "kernel/csp/waiting.h"

#include <string.h>

/* A place in one of a mailbox's queues. */
struct ticket {
    struct list node;
    uint64_t number;
};

/* At least one of the queues is empty. */
struct csp_mailbox {
    struct list messages, receives;
    csp_host home;
    int length;
    char name[];
};

struct message {
    struct engine_request request;
    struct ticket ticket;
    csp_mailbox *mailbox;
    struct send *send;
    struct receive *receive;
    void *payload;
    double bytes;
    csp_function *discard;
    bool has_arrived;
    struct passage passage;
};

struct send {
    csp_activity activity;
    struct message *message;
};

struct receive {
    csp_activity activity;
    struct ticket ticket;
    csp_mailbox *mailbox;
    struct message *message;
    void **payload;
    void *received; /* where `payload` points, if the caller waits */
    csp_host host;
};

FITS_A_BLOCK(struct message);
FITS_A_ROOM(struct send);
FITS_A_ROOM(struct receive);

static uint64_t tickets;

/* A new ticket goes last. One that comes back goes before those that are younger, so it is sought from the front. */
static void enqueue(struct list *queue, struct ticket *ticket, bool is_new)
{
    struct list *next = is_new ? queue : queue->next;
    while (next != queue && CONTAINER_OF(next, struct ticket, node)->number < ticket->number)
        next = next->next;
    list_append(next, &ticket->node);
}

static void dequeue_message(struct message *message)
{
    list_remove(&message->ticket.node);
    message->mailbox->length--;
}

static void offer_receive(struct receive *receive, bool is_new);

/* Frees it. Its send must have been told. */
static void remove_message(struct message *message)
{
    passage_stop(&message->passage);
    if (!message->receive)
        dequeue_message(message);
    block_give(NULL, message);
}

static void lose(struct message *message, csp_status status)
{
    struct receive *receive = message->receive;
    /* It was on its way to an earlier receive, and this one has lost nothing that it knew of. */
    bool spares_receive = receive && status == CSP_HOST_FAILED && message->passage.destination.host != CSP_NO_HOST &&
                          message->passage.destination.host != receive->host;
    if (message->send)
        activity_end(&message->send->activity, status);
    if (message->discard)
        message->discard(message->payload);
    remove_message(message);
    if (spares_receive)
        offer_receive(receive, false);
    else if (receive)
        activity_end(&receive->activity, status);
}

static void note_arrival(struct message *message)
{
    message->has_arrived = true;
    if (message->send)
        activity_end(&message->send->activity, CSP_OK);
    message->send = NULL;
}

/* Takes it a step towards whoever wants it. */
static void advance(struct message *message)
{
    struct receive *receive = message->receive;
    csp_host here = message->passage.source.host;
    csp_host target = receive ? receive->host : message->mailbox->home;
    if (message->passage.is_moving || (!receive && (target == CSP_NO_HOST || message->has_arrived)))
        return;
    if (here != CSP_NO_HOST && target != CSP_NO_HOST && !(message->has_arrived && here == target)) {
        message->passage.destination.host = CSP_NO_HOST;
        if (!passage_start(&message->passage, target, message->bytes))
            lose(message, CSP_HOST_FAILED);
        return;
    }
    note_arrival(message);
    if (receive) {
        *receive->payload = message->payload;
        remove_message(message);
        activity_end(&receive->activity, CSP_OK);
    }
}

static void fetch_message(const struct message *message)
{
    processor_fetch(message, BLOCK_BYTES / PROCESSOR_LINE_BYTES);
}

/* With its process, if it lies in that one's room. */
static void fetch_receive(const struct receive *receive)
{
    processor_fetch((const char *)receive - offsetof(struct process, room),
                    (offsetof(struct process, room) + sizeof *receive) / PROCESSOR_LINE_BYTES + 1);
}

/* Messages that arrive together are neighbours in the agenda. */
static void foresee_arrivals(const struct passage *passage)
{
    const struct event *next = agenda_first(&world.engine.agenda);
    if (!next || next->fire != passage->flow.latency.fire)
        return;
    const struct message *message = CONTAINER_OF(next, struct message, passage.flow.latency);
    fetch_message(CONTAINER_OF(next->queue.next, struct message, passage.flow.latency.queue));
    if (message->passage.end == passage->end && message->receive)
        fetch_receive(message->receive);
}

static void end_passage(struct passage *passage, csp_status status)
{
    struct message *message = CONTAINER_OF(passage, struct message, passage);
    if (status != CSP_OK) {
        lose(message, status);
        return;
    }
    foresee_arrivals(passage);
    note_arrival(message);
    advance(message);
}

static void pair(struct message *message, struct receive *receive)
{
    message->receive = receive;
    receive->message = message;
}

static void offer_message(struct message *message, bool is_new)
{
    csp_mailbox *mailbox = message->mailbox;
    message->receive = NULL;
    if (list_is_empty(&mailbox->receives)) {
        enqueue(&mailbox->messages, &message->ticket, is_new);
        mailbox->length++;
    } else {
        struct receive *receive = CONTAINER_OF(mailbox->receives.next, struct receive, ticket.node);
        list_remove(&receive->ticket.node);
        pair(message, receive);
    }
    advance(message);
}

static void offer_receive(struct receive *receive, bool is_new)
{
    csp_mailbox *mailbox = receive->mailbox;
    receive->message = NULL;
    if (list_is_empty(&mailbox->messages)) {
        enqueue(&mailbox->receives, &receive->ticket, is_new);
        return;
    }
    struct message *message = CONTAINER_OF(mailbox->messages.next, struct message, ticket.node);
    dequeue_message(message);
    pair(message, receive);
    advance(message);
}

/* Sending */

static void post_message(struct engine_request *request)
{
    struct message *message = CONTAINER_OF(request, struct message, request);
    message->ticket.number = tickets++;
    passage_rest(&message->passage);
    offer_message(message, true);
}

static struct message *create_message(const struct process *caller, csp_mailbox *mailbox, void *payload, double bytes)
{
    struct message *message = block_take(caller);
    message->mailbox = mailbox;
    message->send = NULL;
    message->payload = payload;
    message->bytes = bytes;
    message->discard = NULL;
    message->has_arrived = false;
    passage_init(&message->passage, world_host_of(caller), end_passage);
    return message;
}

static void start_send(csp_activity *activity)
{
    post_message(&((struct send *)activity)->message->request);
}

static void stop_send(csp_activity *activity, csp_status status)
{
    struct message *message = ((struct send *)activity)->message;
    struct receive *receive = message->receive;
    message->send = NULL;
    if (status == CSP_HOST_FAILED) {
        lose(message, status);
        return;
    }
    remove_message(message);
    if (receive)
        offer_receive(receive, false);
}

static const char *send_mailbox(const csp_activity *activity)
{
    return ((const struct send *)activity)->message->mailbox->name;
}

static const struct activity_kind SEND = {"sends to mailbox", start_send, stop_send, .subject = send_mailbox};

static bool check_message(const char *call, const csp_mailbox *mailbox, double bytes)
{
    return world_has_platform(call) && world_check_pointer(call, "the mailbox", mailbox) &&
           world_check_amount(call, "the size", bytes);
}

static void give_message(struct send *send, csp_mailbox *mailbox, void *payload, double bytes)
{
    send->message = create_message(send->activity.owner, mailbox, payload, bytes);
    send->message->send = send;
}

csp_status csp_send(csp_mailbox *mailbox, void *payload, double bytes, double timeout)
{
    if (!check_message(__func__, mailbox, bytes))
        return CSP_INVALID;
    struct process *caller = world_caller();
    struct send *send = waiting_room(caller);
    activity_init(&send->activity, &SEND, caller);
    give_message(send, mailbox, payload, bytes);
    csp_status status = waiting_perform(__func__, &send->activity, timeout);
    if (!send->activity.has_started)
        block_give(caller, send->message);
    return status;
}

csp_activity *csp_start_send(csp_mailbox *mailbox, void *payload, double bytes)
{
    if (!world_has_platform(__func__))
        return activity_without_platform();
    struct process *caller = world_caller();
    struct send *send = block_take(caller);
    bool valid = check_message(__func__, mailbox, bytes);
    activity_init(&send->activity, &SEND, caller);
    if (valid)
        give_message(send, mailbox, payload, bytes);
    return activity_launch(&send->activity, valid);
}

csp_status csp_post(csp_mailbox *mailbox, void *payload, double bytes, csp_function *discard)
{
    if (!check_message(__func__, mailbox, bytes))
        return CSP_INVALID;
    struct process *caller = world_caller();
    struct message *message = create_message(caller, mailbox, payload, bytes);
    message->discard = discard;
    world_post(caller, &message->request, post_message);
    return CSP_OK;
}

/* Receiving */

static void start_receive(csp_activity *activity)
{
    struct receive *receive = (struct receive *)activity;
    receive->ticket.number = tickets++;
    offer_receive(receive, true);
}

static void stop_receive(csp_activity *activity, csp_status status)
{
    (void)status;
    struct receive *receive = (struct receive *)activity;
    if (receive->message)
        offer_message(receive->message, false);
    else
        list_remove(&receive->ticket.node);
}

static void move_receive(csp_activity *activity, csp_host old_host)
{
    (void)old_host;
    ((struct receive *)activity)->host = activity->owner->place.host;
}

static const char *receive_mailbox(const csp_activity *activity)
{
    return ((const struct receive *)activity)->mailbox->name;
}

static const struct activity_kind RECEIVE = {"receives from mailbox", start_receive, stop_receive, move_receive,
                                             .subject = receive_mailbox};

static bool init_receive(const char *call, struct receive *receive, csp_mailbox *mailbox, void **payload)
{
    activity_init(&receive->activity, &RECEIVE, world_caller());
    receive->mailbox = mailbox;
    receive->payload = payload;
    receive->host = world_host_of(receive->activity.owner);
    return world_check_pointer(call, "the mailbox", mailbox) &&
           world_check_pointer(call, "the address for the payload", payload);
}

csp_status csp_receive(csp_mailbox *mailbox, void **payload, double timeout)
{
    struct receive *receive = waiting_room(world_caller());
    if (!init_receive(__func__, receive, mailbox, payload))
        return CSP_INVALID;
    receive->payload = &receive->received;
    csp_status status = waiting_perform(__func__, &receive->activity, timeout);
    if (status == CSP_OK)
        *payload = receive->received;
    return status;
}

csp_activity *csp_start_receive(csp_mailbox *mailbox, void **payload)
{
    if (!world_has_platform(__func__))
        return activity_without_platform();
    struct receive *receive = block_take(world_caller());
    return activity_launch(&receive->activity, init_receive(__func__, receive, mailbox, payload));
}

/* The mailboxes themselves */

static void foresee_mailbox(const csp_mailbox *mailbox, bool further)
{
    if (!further)
        processor_fetch(mailbox, 2);
    else if (!list_is_empty(&mailbox->receives))
        processor_fetch(mailbox->receives.next, 2);
    else if (!list_is_empty(&mailbox->messages))
        fetch_message(CONTAINER_OF(mailbox->messages.next, struct message, ticket.node));
}

void mailbox_foresee(const struct actor *actor, bool further)
{
    const struct wait *wait = &CONTAINER_OF(actor, struct process, actor)->wait;
    for (const struct engine_request *request = actor->first_request; request; request = request->next) {
        if (request->apply == post_message)
            foresee_mailbox(CONTAINER_OF(request, struct message, request)->mailbox, further);
        else if (request == &wait->request && wait->performed && wait->performed->kind == &RECEIVE)
            foresee_mailbox(((const struct receive *)wait->performed)->mailbox, further);
    }
}

csp_mailbox *csp_mailbox_named(const char *name)
{
    static struct map by_name;
    static struct arena memory;
    if (!world_check_pointer(__func__, "the name", name))
        return NULL;
    pthread_mutex_lock(&world.lock);
    csp_mailbox *mailbox = map_get_name(&by_name, name);
    if (!mailbox) {
        mailbox = arena_alloc(&memory, sizeof *mailbox + strlen(name) + 1);
        list_init(&mailbox->messages);
        list_init(&mailbox->receives);
        mailbox->home = CSP_NO_HOST;
        memcpy(mailbox->name, name, strlen(name) + 1);
        map_add_name(&by_name, mailbox->name, mailbox);
    }
    pthread_mutex_unlock(&world.lock);
    return mailbox;
}

const char *csp_mailbox_name(const csp_mailbox *mailbox)
{
    return world_check_pointer(__func__, "the mailbox", mailbox) ? mailbox->name : NULL;
}

struct homing {
    csp_mailbox *mailbox;
    csp_host host;
};

static int set_home(void *argument)
{
    const struct homing *homing = argument;
    struct list *messages = &homing->mailbox->messages;
    homing->mailbox->home = homing->host;
    for (struct list *node = messages->next, *next = node->next; node != messages; node = next, next = node->next)
        advance(CONTAINER_OF(node, struct message, ticket.node));
    return CSP_OK;
}

csp_status csp_mailbox_deliver_to(csp_mailbox *mailbox, csp_host host)
{
    if (!world_check_pointer(__func__, "the mailbox", mailbox) || (host != CSP_NO_HOST && !host_check(__func__, host)))
        return CSP_INVALID;
    return world_errand(set_home, &(struct homing){mailbox, host});
}

static int read_length(void *mailbox)
{
    return ((const csp_mailbox *)mailbox)->length;
}

int csp_mailbox_length(csp_mailbox *mailbox)
{
    return world_check_pointer(__func__, "the mailbox", mailbox) ? world_errand(read_length, mailbox) : CSP_INVALID;
}
