#include "libsmpi/io/traffic.h"

#include "libsmpi/p2p/wait.h"

/* A read asks and then gets its data. A write gives its data and then gets an answer. */
enum stage { STAGE_REQUEST, STAGE_DATA, STAGE_ANSWER, STAGE_DONE };

struct leg {
    uint32_t source, destination; /* of the data */
    bool crosses;                 /* the network */
    struct store *store;          /* or NULL */
    enum drive_way way;
    double bytes, accesses;
    enum stage next_stage;
    int pending; /* of these two */
    struct flow flow;
    struct activity on_disk;
    struct traffic *whole;
};

void traffic_add_access(struct traffic *traffic, uint32_t host, struct store *store, enum drive_way way, double bytes,
                        double accesses)
{
    bool reads = way == DRIVE_READ;
    ARRAY_PUSH(traffic->legs, ((struct leg){.source = reads ? store->host : host,
                                            .destination = reads ? host : store->host,
                                            .crosses = store->host != host && store->host != STORE_OF_NO_HOST,
                                            .store = store,
                                            .way = way,
                                            .bytes = bytes,
                                            .accesses = accesses}));
}

void traffic_add_transfer(struct traffic *traffic, uint32_t source, uint32_t destination, double bytes)
{
    ARRAY_PUSH(traffic->legs,
               ((struct leg){.source = source, .destination = destination, .crosses = true, .bytes = bytes}));
}

/* One flow, against the data, stands for all the crossings of the round trips but the data's own. */
static void start_round_trips(struct leg *leg)
{
    struct quote quote = network_quote(job.engine.network, leg->destination, leg->source, MESSAGE_HEADER_BYTES);
    double delay = quote.delay * (2 * leg->accesses - 1);
    leg->pending++;
    network_launch(job.engine.network, &leg->flow,
                   (struct launch){leg->destination, leg->source, delay, quote.work, false});
}

static void start_data(struct leg *leg)
{
    leg->pending = leg->crosses + (leg->store != NULL);
    if (leg->crosses)
        network_start(job.engine.network, &leg->flow, leg->source, leg->destination, leg->bytes + MESSAGE_HEADER_BYTES);
    if (leg->store)
        storage_start(leg->store, leg->way, &leg->on_disk, leg->bytes, leg->accesses);
}

static void go_on(struct leg *leg)
{
    while (leg->pending == 0 && leg->next_stage != STAGE_DONE) {
        enum stage stage = leg->next_stage++;
        if (stage == STAGE_DATA)
            start_data(leg);
        else if (leg->store && leg->crosses && (stage == STAGE_REQUEST) == (leg->way == DRIVE_READ))
            start_round_trips(leg);
    }
    if (leg->pending == 0 && --leg->whole->pending == 0)
        request_complete(&leg->whole->request);
}

static void finish_flow(struct activity *activity)
{
    struct leg *leg = CONTAINER_OF(activity, struct leg, flow.activity);
    leg->pending--;
    go_on(leg);
}

static void finish_on_disk(struct activity *activity)
{
    struct leg *leg = CONTAINER_OF(activity, struct leg, on_disk);
    leg->pending--;
    go_on(leg);
}

static void start(struct engine_request *post)
{
    struct traffic *traffic = CONTAINER_OF(post, struct traffic, request.post);
    traffic->pending = traffic->legs.count;
    for (struct leg *leg = traffic->legs.items; leg < traffic->legs.items + traffic->legs.count; leg++) {
        leg->whole = traffic;
        leg->flow.activity.finish = finish_flow;
        leg->on_disk.finish = finish_on_disk;
        go_on(leg);
    }
}

void traffic_run(struct rank *self, struct traffic *traffic)
{
    static const struct request_kind TRAFFIC = {0};
    if (traffic->legs.count == 0)
        return;
    request_init_kind(&traffic->request, self, &TRAFFIC, NULL);
    request_activate(&traffic->request);
    self->transfers++;
    actor_post(rank_actor(self), &traffic->request.post, start);
    wait_watch(&traffic->request);
    wait_for_all(self);
    free(traffic->legs.items);
}

bool traffic_owns_flow(const struct flow *flow, uint32_t *source, uint32_t *destination)
{
    if (flow->activity.finish != finish_flow)
        return false;
    const struct leg *leg = CONTAINER_OF(flow, struct leg, flow);
    *source = leg->source;
    *destination = leg->destination;
    return true;
}
