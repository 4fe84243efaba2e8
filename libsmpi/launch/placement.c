/* Every way to place ranks comes down to a list of shares, each a host and a number of ranks in a row.
 * Ranks are dealt along the list, and start again from its top when it runs out. */
#include "libsmpi/launch/placement.h"

#include "kernel/base/map.h"
#include "kernel/base/text.h"
#include "libsmpi/launch/hostfile.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { SUGGESTED_HOSTS = 1 << 14 };
static const double BUILT_IN_SPEED = 1e9;
static const char BUILT_IN_PREFIX[] = "host";

struct named_host {
    char *name;
    uint32_t host;
};

/* The host that has the most ranks for each of its cores. */
struct crowd {
    uint32_t host, ranks, cores;
};

static void add_share(struct shares *shares, uint32_t host, uint32_t ranks)
{
    ARRAY_PUSH(shares->list, ((struct share){host, ranks}));
    shares->ranks += ranks;
}

static bool check_rank_count(const struct placement_request *request)
{
    return request->ranks <= RANK_LIMIT ||
           diag_error(NO_PLACE, "%" PRIu32 " ranks are over the limit of %d; give a smaller -np", request->ranks,
                      RANK_LIMIT);
}

static bool deal(const struct placement_request *request, const struct shares *shares, struct placement *placement)
{
    if (request->ranks == 0 && shares->ranks > RANK_LIMIT) {
        struct place place = {request->hostfile_path ? request->hostfile_path : request->platform_path, 0};
        return diag_error(place, "this has room for more than the limit of %d ranks; choose how many with -np",
                          RANK_LIMIT);
    }
    placement->ranks = request->ranks ? request->ranks : (uint32_t)shares->ranks;
    placement->hosts = xcalloc(placement->ranks, sizeof *placement->hosts);
    uint32_t rank = 0;
    for (size_t next = 0; rank < placement->ranks; next = (next + 1) % shares->list.count) {
        /* NOLINTNEXTLINE(*NullDereference): an empty list has been refused */
        struct share share = shares->list.items[next];
        for (uint32_t i = 0; i < share.ranks && rank < placement->ranks; i++)
            placement->hosts[rank++] = share.host;
    }
    return true;
}

static struct crowd find_crowd(const struct platform *platform, const struct placement *placement)
{
    struct crowd worst = {.cores = 1};
    uint32_t *counts = xcalloc(platform_host_count(platform), sizeof *counts);
    for (uint32_t rank = 0; rank < placement->ranks; rank++) {
        uint32_t host = placement->hosts[rank];
        struct crowd crowd = {host, ++counts[host], platform_host_cores(platform, host)};
        if ((uint64_t)crowd.ranks * worst.cores > (uint64_t)worst.ranks * crowd.cores)
            worst = crowd;
    }
    free(counts);
    return worst;
}

void placement_warn_of_crowd(const struct platform *platform, uint32_t host, uint32_t ranks)
{
    uint32_t cores = platform_host_cores(platform, host);
    char *name = platform_host_name(platform, host);
    diag_warning(NO_PLACE,
                 "host '%s' has %" PRIu32 " core%s for %" PRIu32 " ranks, which will share its CPU; if that is not "
                 "meant, use fewer ranks, more hosts, or a larger core=\"...\"",
                 name, cores, cores == 1 ? "" : "s", ranks);
    free(name);
}

static void warn_if_crowded(const struct platform *platform, const struct placement *placement)
{
    struct crowd crowd = find_crowd(platform, placement);
    if (crowd.ranks > crowd.cores)
        placement_warn_of_crowd(platform, crowd.host, crowd.ranks);
}

static void keep_or_free(const struct placement_request *request, struct shares shares)
{
    if (request->kept && (request->hostfile_path || request->policy == PLACE_BY_NAME))
        *request->kept = shares;
    else
        free(shares.list.items);
}

void placement_share_by_cores(const struct platform *platform, uint32_t ranks, struct shares *shares)
{
    uint64_t enough = ranks ? ranks : RANK_LIMIT + 1;
    for (uint32_t host = 0; host < platform_host_count(platform) && shares->ranks < enough; host++)
        add_share(shares, host, platform_host_cores(platform, host));
}

static int by_name(const void *left, const void *right)
{
    const struct named_host *a = left;
    const struct named_host *b = right;
    return strcmp(a->name, b->name);
}

static void share_by_name(const struct platform *platform, struct shares *shares)
{
    uint32_t count = platform_host_count(platform);
    struct named_host *hosts = xcalloc(count, sizeof *hosts);
    for (uint32_t host = 0; host < count; host++)
        hosts[host] = (struct named_host){platform_host_name(platform, host), host};
    qsort(hosts, count, sizeof *hosts, by_name);
    for (uint32_t i = 0; i < count; i++) {
        add_share(shares, hosts[i].host, 1);
        free(hosts[i].name);
    }
    free(hosts);
}

static bool report_unknown_host(const struct platform *platform, const struct hostfile_line *line)
{
    uint32_t count = platform_host_count(platform);
    struct suggestion suggestion = suggestion_for(line->name);
    for (uint32_t host = 0; host < count && host < SUGGESTED_HOSTS; host++) {
        char *name = platform_host_name(platform, host);
        suggestion_consider(&suggestion, name);
        free(name);
    }
    char *first = platform_host_name(platform, 0);
    char *last = platform_host_name(platform, count - 1);
    diag_error(line->place, "the platform has no host '%.200s'; %sits hosts go from '%s' to '%s'", line->name,
               suggestion_sentence(&suggestion), first, last);
    free(first);
    free(last);
    return false;
}

static bool share_by_hostfile(const struct platform *platform, const char *path, struct shares *shares)
{
    struct hostfile hostfile;
    bool good = hostfile_read(path, &hostfile);
    for (size_t i = 0; i < hostfile.lines.count && good; i++) {
        const struct hostfile_line *line = &hostfile.lines.items[i];
        const char *after_user = strchr(line->name, '@');
        uint32_t host;
        if (platform_find_host(platform, line->name, &host) ||
            (after_user && platform_find_host(platform, after_user + 1, &host)))
            add_share(shares, host, line->count);
        else
            good = report_unknown_host(platform, line);
    }
    hostfile_free(&hostfile);
    return good;
}

bool placement_on_platform(const struct placement_request *request, const struct platform *platform,
                           struct placement *placement)
{
    if (!check_rank_count(request))
        return false;
    struct shares shares = {0};
    bool good = true;
    if (request->hostfile_path)
        good = share_by_hostfile(platform, request->hostfile_path, &shares);
    else if (request->policy == PLACE_BY_NAME)
        share_by_name(platform, &shares);
    else
        placement_share_by_cores(platform, request->ranks, &shares);
    good = good && deal(request, &shares, placement);
    keep_or_free(request, shares);
    if (good)
        warn_if_crowded(platform, placement);
    return good;
}

/* Whether the name is one that the built-in cluster would give a host. */
static bool find_built_in_host(const char *name, uint32_t *host)
{
    size_t length = strlen(BUILT_IN_PREFIX);
    uint64_t number;
    if (strncmp(name, BUILT_IN_PREFIX, length) != 0 || name[length] == '0' ||
        !text_to_count(name + length, HOST_LIMIT, &number))
        return false;
    *host = (uint32_t)number - 1;
    return true;
}

static bool has_only_built_in_names(const struct hostfile *hostfile)
{
    uint32_t host;
    for (size_t i = 0; i < hostfile->lines.count; i++)
        if (!find_built_in_host(hostfile->lines.items[i].name, &host))
            return false;
    return true;
}

/* With no platform to check it against, a mistyped line would otherwise pass for the name of one more host. */
static bool check_free_name(const struct hostfile_line *line, size_t hosts_so_far)
{
    if (strpbrk(line->name, BLANKS ",;[]"))
        return diag_error(line->place, "'%.200s' is not one host name; write NAME or NAME:COUNT, one to a line",
                          line->name);
    return hosts_so_far < HOST_LIMIT ||
           diag_error(line->place, "this host is past the limit of %d; list fewer", HOST_LIMIT);
}

static bool share_by_appearance(const struct hostfile *hostfile, struct shares *shares)
{
    bool keep_numbers = has_only_built_in_names(hostfile);
    struct map first_lines = {0};
    bool good = true;
    for (size_t i = 0; i < hostfile->lines.count && good; i++) {
        struct hostfile_line *line = &hostfile->lines.items[i];
        const struct hostfile_line *first = map_get_name(&first_lines, line->name);
        /* NOLINTNEXTLINE(*NullDereference): an earlier line has added its share */
        uint32_t host = first ? shares->list.items[first - hostfile->lines.items].host : (uint32_t)first_lines.count;
        if (!first) {
            good = check_free_name(line, first_lines.count);
            map_add_name(&first_lines, line->name, line);
        }
        if (keep_numbers)
            find_built_in_host(line->name, &host);
        add_share(shares, host, line->count);
    }
    map_clear(&first_lines, NULL);
    return good;
}

static bool share_built_in_hosts(const struct placement_request *request, struct shares *shares)
{
    if (!request->hostfile_path) {
        for (uint32_t host = 0; host == 0 || host < request->ranks; host++)
            add_share(shares, host, 1);
        return true;
    }
    struct hostfile hostfile;
    bool good = hostfile_read(request->hostfile_path, &hostfile) && share_by_appearance(&hostfile, shares);
    hostfile_free(&hostfile);
    return good;
}

static struct platform *make_built_in_cluster(const struct placement_request *request,
                                              const struct platform_config *config, const struct placement *placement)
{
    uint32_t hosts = 1;
    for (uint32_t rank = 0; rank < placement->ranks; rank++)
        if (placement->hosts[rank] >= hosts)
            hosts = placement->hosts[rank] + 1;
    uint32_t all_hosts = request->hostfile_path ? hosts : hosts + request->spare_hosts;
    for (size_t i = 0; request->kept && i < request->kept->list.count; i++)
        if (request->kept->list.items[i].host >= all_hosts)
            all_hosts = request->kept->list.items[i].host + 1;
    struct platform *platform = platform_flat_cluster(all_hosts < HOST_LIMIT ? all_hosts : HOST_LIMIT, BUILT_IN_SPEED,
                                                      request->bandwidth, request->latency, config);
    uint32_t cores = find_crowd(platform, placement).ranks;
    for (size_t i = 0; request->kept && request->spare_hosts > 0 && i < request->kept->list.count; i++)
        if (request->kept->list.items[i].ranks > cores)
            cores = request->kept->list.items[i].ranks;
    platform_set_cores(platform, cores);
    diag_note("no -platform given; simulating a built-in cluster of %" PRIu32 " host%s with %" PRIu32
              " core%s of %g Gflop/s, on links of %g MBps and %g us",
              hosts, hosts == 1 ? "" : "s", cores, cores == 1 ? "" : "s", BUILT_IN_SPEED / 1e9,
              request->bandwidth / 1e6, request->latency * 1e6);
    return platform;
}

static bool check_built_in_links(const struct placement_request *request)
{
    if (!(request->bandwidth > 0))
        return diag_error(NO_PLACE, "-bandwidth %g is too small; give a value above 0", request->bandwidth);
    return request->latency >= 0 || diag_error(NO_PLACE, "-latency %g is too small; give 0 or more", request->latency);
}

struct platform *placement_on_built_in_cluster(const struct placement_request *request,
                                               const struct platform_config *config, struct placement *placement)
{
    struct shares shares = {0};
    bool good = check_rank_count(request) && check_built_in_links(request) && share_built_in_hosts(request, &shares) &&
                deal(request, &shares, placement);
    keep_or_free(request, shares);
    return good ? make_built_in_cluster(request, config, placement) : NULL;
}
