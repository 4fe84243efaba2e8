#include "libsmpi/rma/parcel.h"

#include "kernel/base/pool.h"
#include "libsmpi/p2p/wire.h"

struct wrapping {
    struct packet packet;
    struct parcel *parcel;
};

static void unwrap(struct packet *packet)
{
    struct parcel *parcel = CONTAINER_OF(packet, struct wrapping, packet)->parcel;
    pool_free(parcel->wrapping, sizeof *parcel->wrapping);
    parcel->arrive(parcel);
}

static void end_flow(struct activity *activity)
{
    struct parcel *parcel = CONTAINER_OF(activity, struct parcel, flow.activity);
    if (parcel->wrapping)
        wire_flow_ended(&parcel->wrapping->packet);
    else
        parcel->arrive(parcel);
}

static void end_latency(struct event *timer)
{
    struct parcel *parcel = CONTAINER_OF(timer, struct parcel, timer);
    parcel->arrive(parcel);
}

void parcel_send(struct parcel *parcel, size_t data_bytes)
{
    const struct protocol_config *protocol = &job.config.protocol;
    uint32_t source = parcel->from->host;
    uint32_t destination = parcel->to->host;
    double bytes = (double)(data_bytes + MESSAGE_HEADER_BYTES);
    struct flow *flow = data_bytes > 0 ? &parcel->flow : NULL;
    parcel->flow.activity.finish = end_flow;
    parcel->wrapping = NULL;
    if (source == destination ? protocol->copies_in_turn && flow : protocol->is_faithful) {
        parcel->wrapping = pool_alloc(sizeof *parcel->wrapping);
        *parcel->wrapping =
            (struct wrapping){{parcel->from, parcel->to, bytes, flow, unwrap, .is_one_sided = true}, parcel};
        wire_send(&parcel->wrapping->packet);
    } else if (flow) {
        network_start(job.engine.network, flow, source, destination, bytes);
    } else {
        struct agenda *agenda = &job.engine.agenda;
        double delay =
            parcel->from == parcel->to ? 0 : network_quote(job.engine.network, source, destination, bytes).delay;
        parcel->timer = (struct event){.fire = end_latency};
        agenda_schedule(agenda, &parcel->timer, agenda->now + delay);
    }
}

const struct parcel *parcel_of_flow(const struct flow *flow)
{
    return flow->activity.finish == end_flow ? CONTAINER_OF(flow, struct parcel, flow) : NULL;
}
