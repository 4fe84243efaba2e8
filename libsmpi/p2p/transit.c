#include "libsmpi/p2p/transit.h"

#include "kernel/base/random.h"
#include "libsmpi/p2p/progress.h"
#include "libsmpi/p2p/wire.h"

/* A message has one packet under way at a time. */
struct transit {
    struct message *message;
    struct packet packet;
    struct notice notice;
    double lateness;
    bool shakes_hands;
    bool carries_data; /* its request does */
    bool is_unknown;   /* to its receiver, until its first packet comes */
    bool is_under_way, is_noticed;
};

static struct transit *transit_of(struct packet *packet)
{
    return CONTAINER_OF(packet, struct transit, packet);
}

/* Simulated ranks are exactly in step, so their requests would always cross. Real ones are not, and the answer of the
 * earlier then waits behind its data. Only a rank that sends and receives at once can be in such a race. */
static double draw_lateness(struct rank *self, bool blocking)
{
    if (job.config.protocol.skew == 0 || self->is_out_of_step ||
        (self->open_receives == 0 && (blocking || !self->exchanges)))
        return 0;
    self->is_out_of_step = true;
    uint64_t stream =
        random_stream(job.config.engine.platform.seed, map_mix((uint64_t)rank_number(self), self->transfers));
    return random_uniform(&stream, 0, job.config.protocol.skew);
}

void transit_prepare(struct message *message, bool blocking)
{
    const struct job_config *config = &job.config;
    struct transit *transit = pool_alloc(sizeof *transit);
    *transit = (struct transit){message, .carries_data = (double)message->bytes < config->eager_threshold};
    message->transit = transit;
    transit->shakes_hands = config->protocol.has_handshake && message->sender->host != message->receiver->host;
    /* Only then do messages surely come in the order in which MPI must match them. */
    transit->is_unknown = transit->shakes_hands && config->protocol.is_ordered;
    if (transit->shakes_hands && !transit->carries_data) {
        transit->lateness = draw_lateness(message->sender, blocking);
        actor_delay(rank_actor(message->sender), transit->lateness);
        message->sender->has_sent_large = true;
    }
}

void transit_free(struct transit *transit)
{
    pool_free(transit, sizeof *transit);
}

bool transit_is_under_way(const struct message *message)
{
    return message->transit->is_under_way;
}

bool transit_is_unknown(const struct message *message)
{
    return message->transit && message->transit->is_unknown;
}

struct message *transit_find_unknown(struct rank *sender, struct rank *receiver, uint64_t serial)
{
    struct packet *packet = job.config.protocol.is_ordered ? wire_first_packet(sender, receiver) : NULL;
    for (; packet; packet = packet->next) {
        struct message *message = packet->is_one_sided ? NULL : transit_of(packet)->message;
        if (message && transit_is_unknown(message) && message->sender == sender && message->serial == serial &&
            !message->withdrawn)
            return message;
    }
    return NULL;
}

static void end_flow(struct activity *activity)
{
    wire_flow_ended(&CONTAINER_OF(activity, struct message, flow.activity)->transit->packet);
}

enum cargo { CONTROL_OUT, CONTROL_BACK, DATA };

static void send(struct transit *transit, enum cargo cargo, void (*arrive)(struct packet *packet),
                 void (*fit)(struct packet *packet))
{
    struct message *message = transit->message;
    message->flow.activity.finish = end_flow;
    transit->is_under_way = true;
    transit->packet = (struct packet){.from = cargo == CONTROL_BACK ? message->receiver : message->sender,
                                      .to = cargo == CONTROL_BACK ? message->sender : message->receiver,
                                      .bytes = (double)(MESSAGE_HEADER_BYTES + (cargo == DATA ? message->bytes : 0)),
                                      .flow = cargo == DATA ? &message->flow : NULL,
                                      .arrive = arrive,
                                      .fit = fit};
    wire_send(&transit->packet);
}

static void make_known(struct transit *transit)
{
    if (transit->is_unknown && !transit->message->withdrawn) {
        transit->is_unknown = false;
        message_offer(transit->message);
    }
}

static void data_arrives(struct packet *packet)
{
    make_known(transit_of(packet));
    transit_of(packet)->is_under_way = false;
    message_has_moved(transit_of(packet)->message);
}

static void data_fits(struct packet *packet)
{
    message_release_sender(transit_of(packet)->message);
}

static void send_data(struct transit *transit)
{
    send(transit, DATA, data_arrives, transit->message->send ? data_fits : NULL);
}

static void act_on_answer(struct notice *notice)
{
    struct transit *transit = CONTAINER_OF(notice, struct transit, notice);
    if (!transit->carries_data) {
        send_data(transit);
        return;
    }
    if (transit->message->send)
        request_complete(transit->message->send);
    message_free(transit->message);
}

static void answer_arrives(struct packet *packet)
{
    struct transit *transit = transit_of(packet);
    transit->notice.handle = act_on_answer;
    progress_notify(packet->to, &transit->notice);
}

static void answer(struct transit *transit)
{
    if (transit->carries_data)
        message_complete_receive(transit->message);
    send(transit, CONTROL_BACK, answer_arrives, NULL);
}

static void act_on_request(struct notice *notice)
{
    struct transit *transit = CONTAINER_OF(notice, struct transit, notice);
    transit->is_under_way = false;
    transit->is_noticed = true;
    if (transit->message->receive)
        answer(transit);
    else if (transit->message->withdrawn)
        message_free(transit->message);
}

static void request_arrives(struct packet *packet)
{
    struct transit *transit = transit_of(packet);
    make_known(transit);
    transit->notice.handle = act_on_request;
    progress_notify(packet->to, &transit->notice);
}

void transit_posted(struct message *message)
{
    struct transit *transit = message->transit;
    /* The rank is late because its last wait ended late. */
    if (transit->lateness > 0)
        progress_catch_up(message->sender, message->sender->attentive_date + transit->lateness);
    if (message->eager)
        send_data(transit);
    else if (transit->shakes_hands)
        send(transit, transit->carries_data ? DATA : CONTROL_OUT, request_arrives, NULL);
    if (!transit->is_unknown)
        message_offer(message);
}

void transit_matched(struct message *message)
{
    if (!message->transit->shakes_hands)
        send_data(message->transit);
    else if (message->transit->is_noticed)
        answer(message->transit);
}
