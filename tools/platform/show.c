/* The `show` command, and its summary. */
#include "tools/platform/command.h"
#include "tools/platform/figures.h"
#include "tools/platform/graphviz.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Of the zones and clusters that one zone holds. */
enum { LISTED_LIMIT = 20 };

/* All zeros is the empty one. */
struct range {
    double least, most;
    bool filled;
};

struct totals {
    uint64_t cores, routers, links, routes;
    double power;
    struct range speeds, bandwidths, latencies;
};

static const char *const CLUSTER_LINK_LABELS[CLUSTER_LINK_SORTS] = {
    [CLUSTER_BACKBONE] = "backbone", [CLUSTER_LOOPBACK] = "loopback", [CLUSTER_LIMITER] = "limiters"};

static void widen(struct range *range, double value)
{
    *range = range->filled ? (struct range){fmin(range->least, value), fmax(range->most, value), true}
                           : (struct range){value, value, true};
}

static void count_links(struct totals *totals, struct link_figures link, uint64_t count)
{
    if (link.bandwidth == 0)
        return;
    totals->links += count;
    widen(&totals->bandwidths, link.bandwidth);
    widen(&totals->latencies, link.latency);
}

static struct totals add_up(const struct outline *outline)
{
    struct totals totals = {0};
    for (size_t i = 0; i < outline->parts.count; i++) {
        const struct part *part = outline->parts.items[i];
        uint64_t cores = (uint64_t)part->host_count * part->cores;
        totals.cores += cores;
        totals.power += (double)cores * part->speed;
        totals.routers += part->type == PART_ROUTER;
        totals.routes += part->routes.count;
        if (cores > 0)
            widen(&totals.speeds, part->speed);
        count_links(&totals, part->cluster_links[CLUSTER_CABLE], part->cable_count);
        count_links(&totals, part->cluster_links[CLUSTER_BACKBONE], 1);
        for (size_t trunk = 0; trunk < part->trunk_count; trunk++)
            widen(&totals.bandwidths, part->trunk_bandwidths[trunk]);
    }
    for (size_t i = 0; i < outline->links.count; i++)
        if (outline->links.items[i]->declared)
            count_links(&totals, outline->links.items[i]->figures, 1);
    return totals;
}

static void print_range(FILE *out, const char *label, struct range range, enum quantity quantity)
{
    if (!range.filled)
        return;
    fprintf(out, "%-12s%s", label, figure(range.least, quantity).text);
    if (range.most != range.least)
        fprintf(out, " to %s", figure(range.most, quantity).text);
    fputc('\n', out);
}

static void print_host_names(FILE *out, const struct platform *platform, const struct part *part)
{
    char *first = platform_host_name(platform, part->first_host);
    char *last = platform_host_name(platform, part->first_host + part->host_count - 1);
    fprintf(out, " (%s%s%s)", first, part->host_count > 1 ? " to " : "", part->host_count > 1 ? last : "");
    free(first);
    free(last);
}

static void print_cluster_details(FILE *out, const struct part *cluster, int indent)
{
    fprintf(out, ", each with %s\n%*s%s: %s", figure_of_processor(cluster).text, indent, "",
            figure_of_count(cluster->cable_count, "cable").text,
            figure_of_link(cluster->cluster_links[CLUSTER_CABLE]).text);
    for (size_t trunk = 0; trunk < cluster->trunk_count; trunk++)
        fprintf(out, "%s%s", trunk == 0 ? "; between switches: " : ", ",
                figure(cluster->trunk_bandwidths[trunk], QUANTITY_BANDWIDTH).text);
    if (cluster->switch_count > 0)
        fprintf(out, "; %" PRIu64 " switch%s", cluster->switch_count, cluster->switch_count > 1 ? "es" : "");
    for (size_t sort = CLUSTER_BACKBONE; sort < CLUSTER_LINK_SORTS; sort++)
        if (cluster->cluster_links[sort].bandwidth > 0)
            fprintf(out, "; %s: %s", CLUSTER_LINK_LABELS[sort], figure_of_link(cluster->cluster_links[sort]).text);
}

static void print_tree(FILE *out, const struct platform *platform, const struct part *part, int indent)
{
    fprintf(out, "%*s%s %s (%s): %s", indent, "", part->type == PART_ZONE ? "zone" : "cluster", part->name, part->kind,
            figure_of_count(part->host_count, "host").text);
    if (part->host_count > 0)
        print_host_names(out, platform, part);
    if (part->type == PART_CLUSTER)
        print_cluster_details(out, part, indent + 4);
    fputc('\n', out);
    size_t inner = 0;
    for (size_t i = 0; i < part->members.count; i++)
        if (part->members.items[i]->kind && ++inner <= LISTED_LIMIT)
            print_tree(out, platform, part->members.items[i], indent + 2);
    if (inner > LISTED_LIMIT)
        fprintf(out, "%*sand %zu more\n", indent + 2, "", inner - LISTED_LIMIT);
}

static void print_summary(FILE *out, const struct loaded *loaded)
{
    struct totals totals = add_up(&loaded->outline);
    fprintf(out, "hosts       %" PRIu32 "\n", platform_host_count(loaded->platform));
    fprintf(out, "cores       %" PRIu64 ", for %s in all\n", totals.cores, figure(totals.power, QUANTITY_SPEED).text);
    print_range(out, "core speed", totals.speeds, QUANTITY_SPEED);
    if (totals.routers > 0)
        fprintf(out, "routers     %" PRIu64 "\n", totals.routers);
    fprintf(out, "links       %" PRIu64 "\n", totals.links);
    print_range(out, "bandwidth", totals.bandwidths, QUANTITY_BANDWIDTH);
    print_range(out, "latency", totals.latencies, QUANTITY_TIME);
    if (totals.routes > 0)
        fprintf(out, "routes      %" PRIu64 ", counting each way\n", totals.routes);
    fputc('\n', out);
    print_tree(out, loaded->platform, loaded->outline.parts.items[0], 0);
}

bool run_show(struct request *request)
{
    struct loaded loaded;
    if (!load(request->operands[0], &request->settings, &loaded))
        return false;
    if (request->graphviz)
        print_graphviz(request->out, &loaded, request->fold_above);
    else
        print_summary(request->out, &loaded);
    unload(&loaded);
    return true;
}
