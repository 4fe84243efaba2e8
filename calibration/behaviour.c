#include "calibration/behaviour.h"

#include "kernel/base/real_time.h"
#include "tools/platform/figures.h"

#include <math.h>
#include <stdlib.h>

/* So that the very loop that the cluster ran is timed here. */
#define PROBE_CORE_ONLY
#include "calibration/smpi-probe.c" /* NOLINT(bugprone-suspicious-include) */

/* As found on the testbed of benchmarks/. */
static const double TCP_CROSS_TRAFFIC = 0.1;
/* Of two times drawn evenly from 0 to 1, the median distance is 1 - sqrt(1/2). */
static const double MEDIAN_SKEW_SHARE = 0.293;
/* A step in the ping-pong is taken for a handshake if it is this share of the time, and more than a latency. */
static const double LEAST_STEP_SHARE = 0.08;
/* Less of a message in the send buffer is noise; with more, all of it fits. */
static const double LEAST_HELD_SHARE = 0.05;
static const double FITTING_SHARE = 0.9;
/* Pairs that take this many times as long together as alone share a link. */
static const double NOTABLE_CONTENTION = 1.25;

static double size_before(const struct points *points, double bytes)
{
    double before = 0;
    for (size_t i = 0; i < points->list.count && points->list.items[i].bytes < bytes; i++)
        before = points->list.items[i].bytes;
    return before;
}

/* As a share of the time; 0 if the two lines meet between the sizes measured, or fit too loosely to show a step. */
static double step_at(const struct curve *network, size_t index)
{
    const struct model *model = &network->model;
    const struct line *right = &model->lines[index];
    double before = size_before(network->points, right->from);
    double gap = right->latency - right[-1].latency;
    double step = gap + fmin((right->slope - right[-1].slope) * before, (right->slope - right[-1].slope) * right->from);
    double share = step / model_time(model, right->from);
    double noise = model_errors(model, network->points, before / 4, 4 * right->from).mean;
    return right->from >= KIB && step > model->lines[0].latency && share > fmax(LEAST_STEP_SHARE, 3 * noise) ? share
                                                                                                             : 0;
}

/* Over TCP other things make steps too, such as a second frame: below 4 KiB, and as buffers fill above 256 KiB. */
static void look_for_limit(struct behaviour *behaviour, const struct curve *network)
{
    const struct model *model = &network->model;
    double usual = behaviour->rendezvous_limit;
    double best_share = 0;
    for (size_t i = 1; i < model->count; i++) {
        double from = model->lines[i].from;
        double share = step_at(network, i);
        if (share > 0 && size_before(network->points, from) < usual && usual <= from + KIB) {
            behaviour->rendezvous_limit = fmin(usual, from);
            behaviour->limit_source = "its usual one, where the ping-pong has a step";
            return;
        }
        if (share > best_share && from <= 256 * KIB && (from >= 4 * KIB || !behaviour->is_over_tcp)) {
            best_share = share;
            behaviour->rendezvous_limit = from;
            behaviour->limit_source = "where the ping-pong has a step";
        }
    }
}

static void assume_usual(struct behaviour *behaviour, const struct curve *network)
{
    struct habits habits = habits_of(behaviour->library, network->model.lines[0].latency);
    behaviour->is_over_tcp = habits.is_over_tcp;
    behaviour->protocol = habits.protocol;
    behaviour->rendezvous_limit = habits.rendezvous_limit;
    behaviour->limit_source = habits.is_over_tcp ? "its usual one" : "a guess";
    behaviour->cross_traffic = habits.is_over_tcp ? TCP_CROSS_TRAFFIC : 0;
    look_for_limit(behaviour, network);
    behaviour->eager_limit = behaviour->rendezvous_limit;
}

/* The last, if several probes are given; or NULL. */
static const struct point *measured(const struct results *results, enum measure measure)
{
    const struct points *points = &results->of[measure];
    return points->list.count > 0 ? &points->list.items[points->list.count - 1] : NULL;
}

/* Of the time that a lone message of its size takes. */
static double share_of(const struct point *point, const struct model *model)
{
    return point->seconds / model_time(model, point->bytes);
}

/* What it took beyond `expected` seconds, as bytes of a message of its size. */
static double excess_bytes(const struct point *point, const struct model *model, double expected)
{
    return fmax(0, point->seconds - expected) / model_line(model, point->bytes)->slope;
}

static struct line fit_overhead(const struct points *given)
{
    struct points points = {0};
    for (size_t i = 0; i < given->list.count; i++)
        if (given->list.items[i].seconds > 0)
            ARRAY_PUSH(points.list, given->list.items[i]);
    fit_sort(&points);
    struct line line =
        fit_count_sizes(&points) >= 2 ? fit_model(&points, 1, CRITERION_RELATIVE).lines[0] : (struct line){0};
    free(points.list.items);
    return line;
}

static void take_limits(struct behaviour *behaviour, const struct results *results)
{
    const struct point *rendezvous = measured(results, PROBE_RENDEZVOUS_LIMIT);
    const struct point *eager = measured(results, PROBE_EAGER_LIMIT);
    if (rendezvous) {
        behaviour->rendezvous_limit = rendezvous->bytes;
        behaviour->eager_limit = eager ? fmin(eager->bytes, rendezvous->bytes) : rendezvous->bytes;
        behaviour->limit_source = "as measured";
    }
    behaviour->overheads[OVERHEAD_SEND] = fit_overhead(&results->of[PROBE_SEND]);
    behaviour->overheads[OVERHEAD_ISEND] = fit_overhead(&results->of[PROBE_ISEND]);
    behaviour->overheads[OVERHEAD_RECEIVE] = fit_overhead(&results->of[PROBE_RECEIVE]);
}

/* A send returns before its message has come by the time of what the buffer holds. The smallest that does not fit in
 * it shows that best. */
static double find_send_buffer(const struct points *sends, const struct model *model)
{
    double bytes = 0;
    for (const struct point *send = sends->list.items; send < sends->list.items + sends->list.count; send++) {
        double early = model_time(model, send->bytes) - model->lines[0].latency - send->seconds;
        double held = fmin(send->bytes, early / model_line(model, send->bytes)->slope);
        bytes = fmax(bytes, held > LEAST_HELD_SHARE * send->bytes ? held : 0);
        if (held < FITTING_SHARE * send->bytes)
            break;
    }
    return round(bytes);
}

static void take_measures(struct behaviour *behaviour, const struct results *results, const struct model *model)
{
    struct protocol_config *protocol = &behaviour->protocol;
    const struct point *point = NULL;
    double latency = model->lines[0].latency;
    if ((point = measured(results, PROBE_TEST)))
        behaviour->test_seconds = point->seconds;
    if ((point = measured(results, PROBE_IPROBE)))
        behaviour->iprobe_seconds = point->seconds;
    if ((point = measured(results, PROBE_OVERLAP)))
        protocol->progress = share_of(point, model) > 0.5 ? PROGRESS_IN_CALLS : PROGRESS_IN_BACKGROUND;
    if (results->of[PROBE_LARGE_SEND].list.count > 0)
        protocol->send_buffer = find_send_buffer(&results->of[PROBE_LARGE_SEND], model);
    /* The probe sees ranks just after a barrier, when they are closer than in any program. So it only adds to the
     * usual. */
    if ((point = measured(results, PROBE_SKEW)))
        protocol->skew = fmax(protocol->skew, point->seconds / MEDIAN_SKEW_SHARE);
    /* One rank of each two starts a latency before the other. */
    if ((point = measured(results, PROBE_EXCHANGE)))
        behaviour->cross_traffic =
            fmin(1, excess_bytes(point, model, model_time(model, point->bytes) + latency) / point->bytes);
    if ((point = measured(results, PROBE_BEHIND_ON_CONNECTION)))
        protocol->is_ordered = excess_bytes(point, model, 2 * latency) > point->bytes / 4;
    if ((point = measured(results, PROBE_BEHIND_ON_INTERFACE)))
        protocol->interface_queue = round(excess_bytes(point, model, 2 * latency));
    if ((point = measured(results, PROBE_HALVES)) && share_of(point, model) > NOTABLE_CONTENTION)
        behaviour->backbone = floor((double)results->nodes / 2) * point->bytes / point->seconds;
}

static double time_own_core(void)
{
    double least = INFINITY;
    for (int i = 0; i < CORE_TRIES; i++) {
        double start = real_seconds(CLOCK_MONOTONIC);
        exercise_core();
        least = fmin(least, real_seconds(CLOCK_MONOTONIC) - start);
    }
    return least;
}

struct behaviour behaviour_find(const struct results *results, const struct curve *network)
{
    struct behaviour behaviour = {.library = results->library, .is_probed = results->nodes > 1};
    behaviour.is_known = network && (behaviour.is_probed || results->library != LIBRARY_UNKNOWN);
    if (behaviour.is_known)
        assume_usual(&behaviour, network);
    if (behaviour.is_known && behaviour.is_probed) {
        take_limits(&behaviour, results);
        take_measures(&behaviour, results, &network->model);
    }
    const struct point *core = measured(results, PROBE_CORE);
    if (core && core->seconds > 0 && core->bytes > 0) {
        behaviour.core_speed = core->bytes / core->seconds;
        behaviour.own_core_speed = CORE_FLOPS / time_own_core();
    }
    return behaviour;
}

static void print_protocol(const struct behaviour *behaviour, FILE *out)
{
    const struct protocol_config *protocol = &behaviour->protocol;
    fprintf(out, "\nThe protocol, %s:\n",
            behaviour->is_probed     ? "as the probe found it"
            : behaviour->is_over_tcp ? "taken to be the library's over TCP"
                                     : "taken to be one over a network faster than TCP");
    fprintf(out, "  A send waits for a handshake from %.0f bytes (%s), which advances %s.\n",
            behaviour->rendezvous_limit, behaviour->limit_source,
            protocol->progress == PROGRESS_IN_CALLS ? "only inside MPI calls" : "in the background");
    fprintf(out, "  A connection %s order. The send buffer holds %s, and the interface queues %s of it.\n",
            protocol->is_ordered ? "keeps" : "keeps no", units_show_size(protocol->send_buffer).text,
            units_show_size(protocol->interface_queue).text);
    fprintf(out, "  Traffic both ways is %.0f%% slower, and ranks are up to %s out of step.\n",
            100 * behaviour->cross_traffic, units_show_time(protocol->skew).text);
    if (behaviour->overheads[OVERHEAD_SEND].latency > 0)
        fprintf(out, "  A small send takes its rank %s, and a receive %s.\n",
                units_show_time(behaviour->overheads[OVERHEAD_SEND].latency).text,
                units_show_time(behaviour->overheads[OVERHEAD_RECEIVE].latency).text);
    if (behaviour->backbone > 0)
        fprintf(out, "  Between the two halves of the nodes, only %s got through.\n",
                figure_briefly(behaviour->backbone, QUANTITY_BANDWIDTH).text);
}

void behaviour_print(const struct behaviour *behaviour, FILE *out)
{
    if (behaviour->is_known)
        print_protocol(behaviour, out);
    if (behaviour->core_speed > 0)
        fprintf(out, "\nA core of the cluster is %.2f times as fast as one of this machine.\n",
                behaviour->core_speed / behaviour->own_core_speed);
}
