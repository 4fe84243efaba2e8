/* The `check` command: figures that no machine has, and links that nothing uses. The reader reports the errors. */
#include "tools/platform/command.h"
#include "tools/platform/figures.h"
#include "tools/platform/overheads.h"
#include "tools/platform/reach.h"

struct likely_range {
    const char *noun;
    enum quantity quantity;
    double least, most;
    const char *example;
};

static const struct likely_range SPEEDS = {"speed", QUANTITY_SPEED, 1e6, 1e15, "10Gf"};
static const struct likely_range BANDWIDTHS = {"bandwidth", QUANTITY_BANDWIDTH, 1e4, 1e14, "10Gbps"};
static const struct likely_range LATENCIES = {"latency", QUANTITY_TIME, 1e-10, 0.9, "50us"};
/* Light crosses 1,000 km of fibre in that time. */
static const struct likely_range CLUSTER_LATENCIES = {"latency", QUANTITY_TIME, 1e-10, 5e-3, "50us"};

static const char *const CLUSTER_LINK_OWNERS[CLUSTER_LINK_SORTS] = {
    [CLUSTER_CABLE] = "each cable of cluster",
    [CLUSTER_BACKBONE] = "the backbone of cluster",
    [CLUSTER_LOOPBACK] = "the loopback of cluster",
    [CLUSTER_LIMITER] = "the limiter of cluster",
};

static size_t reader_warnings;

static void count_warning(void)
{
    reader_warnings++;
}

static void check_figure(struct findings *findings, const char *owner, const char *name, struct place place,
                         const struct likely_range *range, double value)
{
    if (value != 0 && (value < range->least || value > range->most))
        findings_add(findings, FINDING_FIGURE, place,
                     "%s '%s' has a %s of %s, which is very %s; check its unit, as in %s", owner, name, range->noun,
                     figure(value, range->quantity).text, value < range->least ? "low" : "high", range->example);
}

static void check_part(struct findings *findings, const struct part *part)
{
    const char *owner = part->type == PART_HOST ? "host" : "each host of cluster";
    if (part->cores > 0 && part->speed == 0)
        findings_add(findings, FINDING_FIGURE, part->place,
                     "%s '%s' has a speed of 0, and can compute nothing; give it one, or keep ranks off it", owner,
                     part->name);
    check_figure(findings, owner, part->name, part->place, &SPEEDS, part->speed);
    for (size_t sort = 0; sort < CLUSTER_LINK_SORTS; sort++) {
        struct link_figures link = part->cluster_links[sort];
        check_figure(findings, CLUSTER_LINK_OWNERS[sort], part->name, part->place, &BANDWIDTHS, link.bandwidth);
        check_figure(findings, CLUSTER_LINK_OWNERS[sort], part->name, part->place, &CLUSTER_LATENCIES, link.latency);
    }
}

static void check_link(struct findings *findings, const struct outline_link *link)
{
    check_figure(findings, "link", link->name, link->place, &BANDWIDTHS, link->figures.bandwidth);
    check_figure(findings, "link", link->name, link->place, &LATENCIES, link->figures.latency);
    if (!link->used)
        findings_add(findings, FINDING_UNUSED_LINK, link->place,
                     "link '%s' is on no route; name it in a <link_ctn>, or remove it", link->name);
}

/* smpirun would refuse these only once a rank is placed on the host. */
static bool check_overheads(const struct loaded *loaded, const struct job_config *config, const struct part *part)
{
    double seconds = 0;
    bool good = true;
    for (int kind = 0; good && kind < OVERHEAD_KINDS && part->cores > 0; kind++)
        good = host_overhead(loaded->platform, config, part->first_host, kind, 0, &seconds);
    return good;
}

static bool examine(const struct loaded *loaded, const struct job_config *config, struct findings *findings)
{
    const struct outline *outline = &loaded->outline;
    for (size_t i = 0; i < outline->parts.count; i++) {
        if (!check_overheads(loaded, config, outline->parts.items[i]))
            return false;
        check_part(findings, outline->parts.items[i]);
    }
    for (size_t i = 0; i < outline->links.count; i++)
        if (outline->links.items[i]->declared)
            check_link(findings, outline->links.items[i]);
    if (config->engine.network_kind != NETWORK_CONSTANT)
        check_reach(loaded, findings);
    return true;
}

bool run_check(struct request *request)
{
    const char *name = request->operands[0];
    struct loaded loaded;
    diag_set_hook(count_warning);
    if (!load(name, &request->settings, &loaded))
        return false;
    /* For its warnings about factors that the model ignores. */
    engine_network_model(&request->settings.config.engine);
    diag_set_hook(NULL);

    struct findings findings = {0};
    bool good = examine(&loaded, &request->settings.config, &findings);
    size_t warnings = reader_warnings + findings_close(&findings, name);
    fprintf(request->out, "%s: %s, no error, %s\n", name,
            figure_of_count(platform_host_count(loaded.platform), "host").text,
            warnings > 0 ? figure_of_count(warnings, "warning").text : "no warning");
    unload(&loaded);
    if (good && request->strict && warnings > 0)
        return diag_error((struct place){name, 0}, "%s, which --strict does not allow",
                          figure_of_count(warnings, "warning").text);
    return good;
}
