#include "kernel/csp/passage.h"

/* The network needs a size above 0. */
static const double LEAST_BYTES = 1e-9;

void passage_stop(struct passage *passage)
{
    if (passage->is_moving)
        network_cancel(world.engine.network, &passage->flow);
    passage->is_moving = false;
    stake_withdraw(&passage->source);
    stake_withdraw(&passage->destination);
}

static void fail(struct passage *passage, csp_status status)
{
    passage_stop(passage);
    passage->end(passage, status);
}

static void lose_source(struct stake *stake)
{
    fail(CONTAINER_OF(stake, struct passage, source), CSP_HOST_FAILED);
}

static void lose_destination(struct stake *stake)
{
    fail(CONTAINER_OF(stake, struct passage, destination), CSP_HOST_FAILED);
}

static void lose_link(struct flow *flow, struct link *link)
{
    (void)link;
    struct passage *passage = CONTAINER_OF(flow, struct passage, flow);
    passage->is_moving = false;
    fail(passage, CSP_LINK_FAILED);
}

static void arrive(struct activity *activity)
{
    struct passage *passage = CONTAINER_OF(activity, struct passage, flow.activity);
    passage->is_moving = false;
    passage_stop(passage);
    passage->source.host = passage->destination.host;
    passage_rest(passage);
    passage->end(passage, CSP_OK);
}

void passages_init(void)
{
    network_on_failure(world.engine.network, lose_link);
}

void passage_init(struct passage *passage, csp_host source, void (*end)(struct passage *passage, csp_status status))
{
    passage->flow.activity.finish = arrive;
    stake_init(&passage->source, lose_source, source);
    stake_init(&passage->destination, lose_destination, CSP_NO_HOST);
    passage->end = end;
    passage->is_moving = false;
}

void passage_rest(struct passage *passage)
{
    if (passage->source.host != CSP_NO_HOST)
        stake_place(&passage->source);
}

bool passage_start(struct passage *passage, csp_host destination, double bytes)
{
    if (!host_is_on(destination))
        return false;
    passage->destination.host = destination;
    stake_place(&passage->destination);
    passage->is_moving = true;
    network_start(world.engine.network, &passage->flow, (uint32_t)passage->source.host, (uint32_t)destination,
                  bytes > LEAST_BYTES ? bytes : LEAST_BYTES);
    return true;
}
