/* The fitted time of a message is the sum of what the simulator charges: overheads or a handshake, the route's latency,
 * and its bytes at the route's rate. So each of those but the last two is taken out of the fit. */
#include "calibration/translation.h"

#include "tools/platform/figures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Overheads overlap the transfer in a real library and not in ours, so they may take only so much of a latency, and of
 * the time for a byte. */
static const double MOST_OVERHEAD_SHARE = 0.9;
static const double MOST_SLOPE_SHARE = 0.5;
/* From one stair to the next, and the lowest. */
static const double STAIR_RATIO = 1.015;
static const double LEAST_STAIR_SHARE = 0.1;
/* A factor must be above 0. */
static const double LEAST_FACTOR = 1e-6;
/* Outside these, the platform's bandwidth can hardly be that of the network measured. */
static const double LEAST_LIKELY_FACTOR = 0.3;
static const double MOST_LIKELY_FACTOR = 1.15;

void translation_add(struct translation *translation, const char *key, char *value)
{
    ARRAY_PUSH(translation->settings, ((struct setting){key, value}));
}

void translation_free(struct translation *translation)
{
    for (size_t i = 0; i < translation->settings.count; i++)
        free(translation->settings.items[i].value);
    free(translation->settings.items);
}

static void add_flag(struct translation *translation, const char *key, bool value)
{
    translation_add(translation, key, xstrdup(value ? "yes" : "no"));
}

static void add_bytes(struct translation *translation, const char *key, double bytes)
{
    translation_add(translation, key, xformat("%.0f", bytes));
}

static void add_spelt(void *translation, const char *key, char *value)
{
    translation_add(translation, key, value);
}

static void add_protocol(struct translation *translation, const struct behaviour *behaviour)
{
    add_bytes(translation, "smpi/async-small-thresh", behaviour->eager_limit);
    add_bytes(translation, "smpi/send-is-detached-thresh", behaviour->rendezvous_limit);
    habits_spell(&behaviour->protocol, add_spelt, translation);
    if (behaviour->test_seconds > 0)
        translation_add(translation, "smpi/test", xformat("%.3g", behaviour->test_seconds));
    if (behaviour->iprobe_seconds > 0)
        translation_add(translation, "smpi/iprobe", xformat("%.3g", behaviour->iprobe_seconds));
    add_flag(translation, "network/crosstraffic", behaviour->cross_traffic > 0);
    translation_add(translation, "network/crosstraffic-share", xformat("%.3g", behaviour->cross_traffic));
}

static void apply(const struct translation *translation, struct settings *settings)
{
    for (size_t i = 0; i < translation->settings.count; i++)
        options_set(&settings->options, translation->settings.items[i].key, translation->settings.items[i].value,
                    ORIGIN_COMMAND_LINE, NO_PLACE);
}

static struct quote quote_between(const struct loaded *loaded, const struct settings *settings, uint32_t from,
                                  uint32_t to)
{
    struct agenda agenda = {0};
    struct network_model model = engine_network_model(&settings->config.engine);
    struct network *network = network_create(&model, &agenda, platform_route, loaded->platform);
    struct quote quote = network_quote(network, from, to, 1);
    network_destroy(network);
    if (!(quote.rate > 0 && isfinite(quote.rate)))
        diag_fatal("the route from host '%s' to '%s' has no bandwidth to calibrate; name two other hosts with -hosts",
                   platform_host_name(loaded->platform, from), platform_host_name(loaded->platform, to));
    return quote;
}

/* Appends to a table, whose entries apply strictly above their size. */
static void add_entry(char **table, double above, const char *format, double first, double second)
{
    char *values = xformat(format, first, second);
    const char *last = *table && strrchr(*table, ';') ? strrchr(*table, ';') : *table;
    if (last && strcmp(strchr(last, ':') + 1, values) == 0) {
        free(values);
        return;
    }
    char *longer = xformat("%s%s%.0f:%s", *table ? *table : "", *table ? ";" : "", fmax(0, above), values);
    free(values);
    free(*table);
    *table = longer;
}

/* The network's tables are by the size with its header. */
static void add_by_flow(char **table, double from, double value)
{
    add_entry(table, from > 0 ? from + MESSAGE_HEADER_BYTES - 1 : 0, "%.5g", value, 0);
}

struct tables {
    char *latency_factors, *added_latency, *bandwidth_factors, *overheads[OVERHEAD_KINDS];
    double control_seconds; /* that a request or an answer takes */
    double last_factor;
};

/* Scales the overheads down until they fit in the line, and takes them out of it. */
static void take_out_overheads(struct line *line, const struct line given[OVERHEAD_KINDS], struct tables *tables)
{
    double latency = given[OVERHEAD_SEND].latency + given[OVERHEAD_RECEIVE].latency;
    double slope = given[OVERHEAD_SEND].slope + given[OVERHEAD_RECEIVE].slope;
    if (latency == 0)
        return;
    double latency_scale =
        fmin(1, MOST_OVERHEAD_SHARE * (line->latency - line->slope * MESSAGE_HEADER_BYTES) / latency);
    double slope_scale = fmin(1, MOST_SLOPE_SHARE * line->slope / slope);
    latency_scale = fmax(0, latency_scale);
    for (int kind = 0; kind < OVERHEAD_KINDS; kind++)
        add_entry(&tables->overheads[kind], line->from - 1, "%.4g:%.4g", given[kind].latency * latency_scale,
                  given[kind].slope * slope_scale);
    line->latency -= latency * latency_scale;
    line->slope -= slope * slope_scale;
}

/* What is left beyond the route's own latency is the hosts' doing, so a longer route adds to it and does not multiply
 * it. */
static void add_line(struct tables *tables, struct line line, struct quote route)
{
    double delay = fmax(0, line.latency - line.slope * MESSAGE_HEADER_BYTES);
    add_by_flow(&tables->latency_factors, line.from,
                route.latency > delay ? fmax(LEAST_FACTOR, delay / route.latency) : 1);
    add_by_flow(&tables->added_latency, line.from, fmax(0, delay - route.latency));
    tables->last_factor = 1 / (line.slope * route.rate);
    add_by_flow(&tables->bandwidth_factors, line.from, tables->last_factor);
    if (line.from == 0)
        tables->control_seconds = delay;
}

/* A flow cannot have a latency below 0, which a line has where a link lets a burst through at once. Such a line becomes
 * a staircase of rates, which falls to its own. */
static void add_stairs(struct tables *tables, struct line line, double below, struct quote route)
{
    double lack = line.slope * MESSAGE_HEADER_BYTES - line.latency;
    while (lack > 0 && line.from < below) {
        double slope = fmax(line.slope - lack / (line.from + MESSAGE_HEADER_BYTES), LEAST_STAIR_SHARE * line.slope);
        if (slope * STAIR_RATIO >= line.slope)
            break;
        double middle = slope * sqrt(STAIR_RATIO);
        add_line(tables, (struct line){line.from, middle * MESSAGE_HEADER_BYTES, middle}, route);
        line.from = fmax(line.from + 1, ceil(lack / (line.slope - slope * STAIR_RATIO) - MESSAGE_HEADER_BYTES));
    }
    if (line.from < below)
        add_line(tables, line, route);
}

static struct tables make_tables(const struct calibration *calibration, const struct job_config *config,
                                 struct quote route)
{
    const struct model *model = &calibration->network->model;
    const struct line *overheads = calibration->behaviour.overheads;
    double eager = isnan(config->eager_threshold) ? config->detached_threshold : config->eager_threshold;
    double limits[] = {config->protocol.has_handshake ? eager : 0,
                       overheads[OVERHEAD_SEND].latency > 0 ? config->detached_threshold : 0};
    struct tables tables = {0};
    for (double from = 0, below = 0; isfinite(from); from = below) { /* NOLINT: the sizes are whole */
        const struct line *fitted = model_line(model, from);
        below = fitted + 1 < model->lines + model->count ? fitted[1].from : INFINITY;
        for (size_t i = 0; i < COUNT_OF(limits); i++)
            below = limits[i] > from ? fmin(below, limits[i]) : below;
        struct line line = {from, fitted->latency, fitted->slope};
        if (from < config->detached_threshold)
            take_out_overheads(&line, overheads, &tables);
        else if (from == limits[1])
            add_entry(&tables.overheads[OVERHEAD_ISEND], from - 1, "%.4g:%.4g", overheads[OVERHEAD_ISEND].latency, 0);
        if (config->protocol.has_handshake && from >= eager && from > 0)
            line.latency -= 2 * tables.control_seconds;
        add_stairs(&tables, line, below, route);
    }
    return tables;
}

static void add_network(struct translation *translation, const struct calibration *calibration,
                        const struct job_config *config, struct quote route)
{
    struct tables tables = make_tables(calibration, config, route);
    translation_add(translation, "smpi/lat-factor", tables.latency_factors);
    translation_add(translation, "network/message-latency", tables.added_latency);
    translation_add(translation, "smpi/bw-factor", tables.bandwidth_factors);
    /* The first segment's slope is mostly noise, and overheads come out of the others'. Neither may speed a link up. */
    add_flag(translation, "smpi/limit-bursts", true);
    translation_add(translation, "network/latency-factor", NULL);
    translation_add(translation, "network/bandwidth-factor", NULL);
    for (int kind = 0; kind < OVERHEAD_KINDS; kind++)
        translation_add(translation, overhead_keys[kind], tables.overheads[kind]);
    if (tables.last_factor < LEAST_LIKELY_FACTOR || tables.last_factor > MOST_LIKELY_FACTOR)
        diag_warning(NO_PLACE,
                     "large messages went at %s, and the platform gives %s between those hosts; every link is scaled "
                     "to match, so "
                     "check its bandwidths, or name the hosts that were measured with -hosts",
                     figure_briefly(tables.last_factor * route.rate, QUANTITY_BANDWIDTH).text,
                     figure_briefly(route.rate, QUANTITY_BANDWIDTH).text);
}

/* With no latency of the route's, all of it is in the added one. */
static void add_local(struct translation *translation, const struct model *model, struct quote loopback)
{
    struct tables tables = {0};
    loopback.latency = 0;
    for (size_t i = 0; i < model->count; i++)
        add_stairs(&tables, model->lines[i], i + 1 < model->count ? model->lines[i + 1].from : INFINITY, loopback);
    translation_add(translation, "network/local-latency", tables.added_latency);
    translation_add(translation, "network/local-bandwidth-factor", tables.bandwidth_factors);
    add_flag(translation, "smpi/local-in-turn", true);
    free(tables.latency_factors);
}

/* The network's factors must not scale it. */
static void keep_loopback(struct translation *translation, struct quote loopback, uint32_t cores)
{
    translation_add(translation, "network/local-latency", xformat("0:%.5g", loopback.latency));
    translation_add(translation, "network/local-bandwidth-factor", xstrdup("0:1"));
    add_flag(translation, "smpi/local-in-turn", true);
    if (cores > 1)
        diag_warning(
            NO_PLACE,
            "ranks will share hosts of %u cores, and nothing was measured within one, so their messages take the "
            "platform's %s; give a ping-pong within a node with -local",
            cores, figure_of_link((struct link_figures){.bandwidth = loopback.rate, .latency = loopback.latency}).text);
}

struct translation translate(const struct calibration *calibration, const struct loaded *loaded,
                             struct settings *settings, const uint32_t hosts[2])
{
    const struct behaviour *behaviour = &calibration->behaviour;
    struct translation translation = {0};
    if (calibration->network)
        translation_add(&translation, "network/model", xstrdup("SMPI"));
    if (behaviour->library != LIBRARY_UNKNOWN)
        translation_add(&translation, "smpi/coll-selector", xstrdup(habits_selector(behaviour->library)));
    if (behaviour->is_known)
        add_protocol(&translation, behaviour);
    if (behaviour->core_speed > 0) {
        double speed =
            platform_host_cpu(loaded->platform, hosts[0])->speed * behaviour->own_core_speed / behaviour->core_speed;
        translation_add(&translation, "smpi/host-speed", xstrdup(figure_briefly(speed, QUANTITY_SPEED).text));
    }
    apply(&translation, settings);
    if (calibration->network)
        add_network(&translation, calibration, &settings->config, quote_between(loaded, settings, hosts[0], hosts[1]));
    struct quote loopback = quote_between(loaded, settings, hosts[0], hosts[0]);
    if (calibration->local)
        add_local(&translation, &calibration->local->model, loopback);
    else if (settings->config.engine.local_latency.count + settings->config.engine.local_bandwidth_factors.count == 0)
        keep_loopback(&translation, loopback, platform_host_cores(loaded->platform, hosts[0]));
    if (calibration->network && !behaviour->is_known && settings->config.protocol.has_handshake)
        diag_warning((struct place){loaded->path, 0},
                     "its protocol is kept; if that is of another network, give -mpi to replace it");
    return translation;
}
