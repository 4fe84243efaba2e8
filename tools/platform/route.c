/* The `route` command. The times come from running the message through the network model; the rest explains them. */
#include "kernel/base/text.h"
#include "kernel/engine/outage.h"
#include "kernel/platform/link_names.h"
#include "tools/platform/command.h"
#include "tools/platform/figures.h"
#include "tools/platform/overheads.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double SIZE_LIMIT = 0x1p53;

struct trip {
    struct platform *platform;
    struct network_model model;
    uint32_t from, to;
    double bytes;
    double sending, receiving; /* the overheads */
    bool shakes_hands;
    double handshake;
    struct quote quote;

    struct route route;
    double latency;               /* of the route, at the start */
    const struct link *narrowest; /* likewise */
    bool varies;

    struct flow flow;
    double moving_date, end_date;
    bool finished;
    const struct link *dead_link;
};

static bool read_host(const struct loaded *loaded, const char *name, uint32_t *host)
{
    if (platform_find_host(loaded->platform, name, host))
        return true;
    struct suggestion suggestion = suggestion_for(name);
    for (size_t i = 0; i < loaded->outline.parts.count; i++) {
        const struct part *part = loaded->outline.parts.items[i];
        char *candidate = part->cores > 0 ? platform_host_name(loaded->platform, part->first_host) : NULL;
        if (candidate)
            suggestion_consider(&suggestion, candidate);
        free(candidate);
    }
    return diag_error((struct place){loaded->path, 0}, "there is no host '%s'; %ssmpi-platform show names the hosts",
                      name, suggestion_sentence(&suggestion));
}

static bool read_size(const char *text, double *bytes)
{
    struct reading reading = units_read(text, QUANTITY_SIZE);
    *bytes = reading.value;
    if (reading.problem)
        return diag_error(NO_PLACE, "'%s' %s", text, reading.problem);
    return (*bytes >= 0 && *bytes <= SIZE_LIMIT && *bytes == floor(*bytes)) ||
           diag_error(NO_PLACE, "'%s' is not a message's size; give a whole number of bytes, from 0 to 2^53", text);
}

/* A larger message pays neither. */
static bool read_overheads(struct trip *trip, const struct job_config *config)
{
    return trip->bytes >= config->detached_threshold ||
           (host_overhead(trip->platform, config, trip->from, OVERHEAD_SEND, trip->bytes, &trip->sending) &&
            host_overhead(trip->platform, config, trip->to, OVERHEAD_RECEIVE, trip->bytes, &trip->receiving));
}

static void print_links(FILE *out, struct trip *trip, struct network *network)
{
    platform_route(trip->platform, trip->from, trip->to, true, &trip->route);
    trip->latency = trip->route.extra_latency;
    fprintf(out, "%12s %10s  link\n", "bandwidth", "latency");
    for (size_t i = 0; i < trip->route.links.count; i++) {
        struct link *link = trip->route.links.items[i];
        network_update_link(network, link);
        char *name = platform_link_name(trip->platform, link);
        fprintf(out, "%12s %10s  %s%s%s\n", figure(link->bandwidth.capacity, QUANTITY_BANDWIDTH).text,
                figure(link->latency, QUANTITY_TIME).text, name, link->fatpipe ? " (fat pipe)" : "",
                link->variation ? " (varies)" : "");
        free(name);
        trip->latency += link->latency;
        trip->varies |= link->variation != NULL;
        if (!trip->narrowest || link->bandwidth.capacity < trip->narrowest->bandwidth.capacity)
            trip->narrowest = link;
    }
    if (trip->route.extra_latency > 0)
        fprintf(out, "%12s %10s  (the distance between coordinates)\n", "",
                figure(trip->route.extra_latency, QUANTITY_TIME).text);
}

static void finish(struct activity *activity)
{
    CONTAINER_OF(activity, struct trip, flow.activity)->finished = true;
}

static void fail(struct flow *flow, struct link *link)
{
    CONTAINER_OF(flow, struct trip, flow)->dead_link = link;
}

static void simulate(struct trip *trip, struct network *network, struct agenda *agenda)
{
    trip->flow.activity.finish = finish;
    network_on_failure(network, fail);
    network_start(network, &trip->flow, trip->from, trip->to, trip->bytes + MESSAGE_HEADER_BYTES);
    do {
        if (trip->flow.latency.position != 0)
            trip->moving_date = agenda->now;
        agenda_fire_due(agenda);
        network_settle(network);
    } while (!trip->finished && !trip->dead_link && agenda_advance(agenda));
    trip->end_date = agenda->now;
}

static bool report_loss(const struct trip *trip)
{
    if (!trip->dead_link)
        return diag_error(NO_PLACE, "the message never arrives, as a link is left with no bandwidth; see its profile");
    char *name = platform_link_name(trip->platform, trip->dead_link);
    diag_error(NO_PLACE, "the message is lost at %.9f s, as link '%s' is off; see its state", trip->end_date, name);
    free(name);
    return false;
}

static bool is_near(double a, double b)
{
    return fabs(a - b) <= 1e-4 * b;
}

static void print_limit(FILE *out, const struct trip *trip, double rate)
{
    char *name = platform_link_name(trip->platform, trip->narrowest);
    fprintf(out, "\nThe rate of %s is ", figure(rate, QUANTITY_BANDWIDTH).text);
    if (trip->latency > 0 && is_near(rate, trip->model.window / (2 * trip->latency)))
        fputs("what TCP's window allows: network/TCP-gamma / (2 x latency).\n", out);
    else if (is_near(rate, trip->narrowest->bandwidth.capacity))
        fprintf(out, "that of the narrowest link, %s.\n", name);
    else if (trip->varies)
        fputs("a mean, over links that vary.\n", out);
    else
        fprintf(out, "less than any link's: one is crossed twice%s.\n",
                trip->model.cross_traffic > 0 ? ", or also carries the acknowledgements" : "");
    free(name);
}

static void print_times(FILE *out, const struct trip *trip)
{
    double carried = trip->bytes + MESSAGE_HEADER_BYTES;
    double bandwidth_factor = carried / trip->quote.work;
    double moving = trip->end_date - trip->moving_date;
    double rate = carried / bandwidth_factor / moving;
    bool has_rate = trip->narrowest && moving > 0;
    fputc('\n', out);
    if (trip->sending > 0)
        fprintf(out, "sending    %.9f s  %s\n", trip->sending, overhead_keys[OVERHEAD_SEND]);
    if (trip->shakes_hands)
        fprintf(out, "handshake  %.9f s  the latency of an empty message, out and back\n", trip->handshake);
    fprintf(out, "latency    %.9f s  ", trip->moving_date - trip->sending - trip->handshake);
    bool is_local = trip->from == trip->to;
    if (trip->model.constant)
        fputs("network/latency-factor\n", out);
    else if (is_local && trip->model.local_latency.count > 0)
        fputs("network/local-latency\n", out);
    else
        fprintf(out, "%s x a factor of %g%s\n", figure(trip->latency, QUANTITY_TIME).text,
                segments_factor(&trip->model.latency_factors, carried),
                !is_local && trip->model.added_latency.count > 0 ? ", + network/message-latency" : "");
    if (has_rate)
        fprintf(out, "transfer   %.9f s  (%.0f bytes + %.0f of MPI's envelope) / (%s x a factor of %g)\n", moving,
                trip->bytes, (double)MESSAGE_HEADER_BYTES, figure(rate, QUANTITY_BANDWIDTH).text, bandwidth_factor);
    if (trip->receiving > 0)
        fprintf(out, "receiving  %.9f s  %s\n", trip->receiving, overhead_keys[OVERHEAD_RECEIVE]);
    fprintf(out, "total      %.9f s  from MPI_Send to the end of a waiting MPI_Recv, with no other traffic\n",
            trip->end_date + trip->receiving);
    if (has_rate)
        print_limit(out, trip, rate);
}

static bool time_trip(FILE *out, struct trip *trip, const struct engine_config *config)
{
    struct agenda agenda = agenda_with_precision(config->precision);
    agenda.now = trip->sending;
    trip->model = engine_network_model(config);
    struct network *network = network_create(&trip->model, &agenda, platform_route, trip->platform);
    if (trip->model.constant)
        fputs("Under the Constant model, a message crosses no link.\n", out);
    else
        print_links(out, trip, network);
    trip->quote = network_quote(network, trip->from, trip->to, trip->bytes + MESSAGE_HEADER_BYTES);
    if (trip->shakes_hands)
        trip->handshake = network_quote(network, trip->from, trip->to, MESSAGE_HEADER_BYTES).delay +
                          network_quote(network, trip->to, trip->from, MESSAGE_HEADER_BYTES).delay;
    agenda.now += trip->handshake;
    simulate(trip, network, &agenda);
    if (trip->finished)
        print_times(out, trip);
    network_destroy(network);
    agenda_destroy(&agenda);
    free(trip->route.links.items);
    return trip->finished || report_loss(trip);
}

static void warn_of_outage(struct platform *platform, uint32_t host, const char *name)
{
    if (outage_is_possible(platform_host_cpu(platform, host)))
        diag_warning(NO_PLACE, "host '%s' may be switched off; this time holds only while it is on", name);
}

bool run_route(struct request *request)
{
    const char *const *operands = request->operands;
    const struct job_config *config = &request->settings.config;
    struct loaded loaded;
    if (!load(operands[0], &request->settings, &loaded))
        return false;
    struct trip trip = {.platform = loaded.platform};
    bool good = read_host(&loaded, operands[1], &trip.from) && read_host(&loaded, operands[2], &trip.to) &&
                read_size(operands[3], &trip.bytes) && read_overheads(&trip, config);
    trip.shakes_hands = config->protocol.has_handshake && trip.from != trip.to && trip.bytes >= config->eager_threshold;
    good = good && time_trip(request->out, &trip, &config->engine);
    if (good)
        warn_of_outage(trip.platform, trip.from, operands[1]);
    if (good && trip.to != trip.from)
        warn_of_outage(trip.platform, trip.to, operands[2]);
    unload(&loaded);
    return good;
}
