#include "libsmpi/p2p/wire.h"

#include "kernel/base/pool.h"

#include <math.h>

/* It exists only while it has packets. If they are ordered, only the first is under way. */
struct connection {
    struct packet *first, *last; /* if they are ordered */
    uint32_t packets, flows;
    double bytes;
};

/* Its queues are not simulated byte by byte: each is the date at which the line would have carried all that it was
 * given. */
struct interface {
    double sending_until, receiving_until;
    uint32_t busy_connections;
};

static const double LEAST_EARLY_SHARE = 0.02;

static struct map connections;

static struct interface *interface_of(const struct rank *rank)
{
    static struct interface *all; /* untouched for the hosts that have no rank */
    if (!all)
        all = xcalloc(platform_host_count(job.platform), sizeof *all);
    return &all[rank->host];
}

static bool is_local(const struct packet *packet)
{
    return packet->from->host == packet->to->host;
}

/* All that a rank sends within its host counts as one connection. */
static uint64_t key_of(const struct packet *packet)
{
    return map_pair((uint32_t)rank_number(packet->from),
                    (uint32_t)rank_number(is_local(packet) ? packet->from : packet->to));
}

static void end_timer(struct event *timer);

static void take_turn(struct event *timer)
{
    network_promote(job.engine.network, CONTAINER_OF(timer, struct packet, timer)->flow);
}

/* Before its turn, a flow takes what those ahead of it cannot use: a real switch would have buffered their bytes. */
static void launch(struct packet *packet)
{
    struct agenda *agenda = &job.engine.agenda;
    double date = fmax(agenda->now, packet->ready_date);
    bool yields = packet->turn_date > date + agenda->precision;
    packet->timer = (struct event){.fire = packet->flow ? take_turn : end_timer};
    if (packet->flow)
        network_launch(job.engine.network, packet->flow,
                       (struct launch){packet->from->host, packet->to->host, date - agenda->now, packet->work, yields});
    if (yields || !packet->flow)
        agenda_schedule(agenda, &packet->timer, fmax(date, packet->turn_date));
}

static void note_fit(struct packet *packet)
{
    void (*fit)(struct packet *) = packet->fit;
    packet->fit = NULL;
    if (fit)
        fit(packet);
}

static void start(struct packet *packet)
{
    if (is_local(packet)) {
        packet->timer = (struct event){0};
        network_start(job.engine.network, packet->flow, packet->from->host, packet->to->host, packet->bytes);
        return;
    }
    if (packet->last_work == 0 && packet->bytes <= job.config.protocol.send_buffer)
        note_fit(packet);
    launch(packet);
}

static void finish(struct packet *packet)
{
    struct connection *connection = packet->connection;
    struct packet *next = packet->next;
    connection->first = next;
    if (packet->flow && !is_local(packet)) {
        connection->bytes -= packet->bytes;
        interface_of(packet->from)->busy_connections -= --connection->flows == 0;
    }
    if (--connection->packets == 0) {
        map_remove(&connections, key_of(packet));
        pool_free(connection, sizeof *connection);
    }
    packet->arrive(packet);
    if (next)
        start(next);
}

static void end_timer(struct event *timer)
{
    finish(CONTAINER_OF(timer, struct packet, timer));
}

void wire_flow_ended(struct packet *packet)
{
    agenda_cancel(&job.engine.agenda, &packet->timer);
    if (packet->last_work == 0) {
        finish(packet);
        return;
    }
    packet->work = packet->last_work;
    packet->last_work = 0;
    note_fit(packet);
    launch(packet);
}

static struct connection *connection_for(const struct packet *packet)
{
    struct connection *connection = map_get(&connections, key_of(packet));
    if (!connection) {
        connection = pool_alloc(sizeof *connection);
        *connection = (struct connection){0};
        map_add(&connections, key_of(packet), connection);
    }
    return connection;
}

/* Sets when it may start to move, and its work. */
static void queue_at_interface(struct packet *packet)
{
    const struct protocol_config *config = &job.config.protocol;
    double now = job.engine.agenda.now;
    struct quote quote = network_quote(job.engine.network, packet->from->host, packet->to->host, packet->bytes);
    struct interface *out = interface_of(packet->from);
    struct interface *in = interface_of(packet->to);
    double backlog = fmax(0, out->sending_until - now);
    double others = out->busy_connections - (packet->connection->flows > 0);
    double wait = quote.line_bandwidth > 0 ? fmin(backlog, others * config->interface_queue / quote.line_bandwidth) : 0;
    packet->ready_date = now + quote.delay;
    packet->turn_date = packet->ready_date + wait;
    packet->work = quote.work;
    if (!packet->flow || !(quote.line_bandwidth > 0 && isfinite(quote.line_bandwidth)))
        return;
    /* So small a message has nothing to gain by going early. */
    if (quote.line_work < LEAST_EARLY_SHARE * wait * quote.line_bandwidth)
        packet->ready_date = packet->turn_date;
    if (config->limits_bursts && quote.work < quote.line_work) {
        double owed = fmax(backlog, in->receiving_until - now) * quote.line_bandwidth;
        packet->work = fmin(quote.line_work, quote.work + owed);
    }
    double seconds =
        (config->limits_bursts ? quote.line_work : fmin(quote.work, quote.line_work)) / quote.line_bandwidth;
    out->sending_until = fmax(out->sending_until, now) + seconds;
    if (backlog == 0) /* otherwise it comes later */
        in->receiving_until = fmax(in->receiving_until, now) + seconds;
}

struct packet *wire_first_packet(struct rank *from, struct rank *to)
{
    const struct connection *connection = map_get(&connections, key_of(&(struct packet){.from = from, .to = to}));
    return connection ? connection->first : NULL;
}

static void enter_send_buffer(struct packet *packet)
{
    double room = job.config.protocol.send_buffer;
    struct connection *connection = packet->connection;
    interface_of(packet->from)->busy_connections += connection->flows++ == 0;
    connection->bytes += packet->bytes;
    if (connection->bytes <= room)
        note_fit(packet);
    if (packet->fit && room > 0 && packet->bytes > room) {
        packet->last_work = packet->work * room / packet->bytes;
        packet->work -= packet->last_work;
    }
}

void wire_send(struct packet *packet)
{
    struct connection *connection = connection_for(packet);
    packet->connection = connection;
    packet->next = NULL;
    packet->last_work = 0;
    if (!is_local(packet))
        queue_at_interface(packet);
    if (!is_local(packet) && packet->flow)
        enter_send_buffer(packet);
    bool waits = connection->packets++ > 0 && (job.config.protocol.is_ordered || is_local(packet));
    if (waits)
        connection->last->next = packet;
    else
        connection->first = packet;
    connection->last = packet;
    if (!waits)
        start(packet);
}
