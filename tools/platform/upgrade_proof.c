/* A file that was rewritten wrongly would give wrong times that look right, so the result is read back before it is
 * written. Every host and link is compared, and the routes between a sample of hosts. */
#include "kernel/platform/link_names.h"
#include "tools/platform/upgrading.h"

#include <errno.h>
#include <libgen.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Frees both. */
static bool same_text(char *a, char *b)
{
    bool same = strcmp(a, b) == 0;
    free(a);
    free(b);
    return same;
}

static bool same_hosts(const struct loaded *old, const struct loaded *new)
{
    bool same = platform_host_count(old->platform) == platform_host_count(new->platform);
    for (size_t i = 0; same && i < old->outline.parts.count; i++) {
        const struct part *part = old->outline.parts.items[i];
        if (part->cores == 0)
            continue;
        const struct cpu *cpu = platform_host_cpu(new->platform, part->first_host);
        same = cpu->cores == part->cores && fabs(cpu->speed - part->speed) <= 1e-12 * part->speed &&
               same_text(platform_host_name(old->platform, part->first_host),
                         platform_host_name(new->platform, part->first_host));
    }
    return same;
}

static bool same_link(const struct link *a, const struct link *b)
{
    return a && b && a->bandwidth.capacity == b->bandwidth.capacity && a->latency == b->latency &&
           a->fatpipe == b->fatpipe && !a->variation == !b->variation;
}

static bool same_links(const struct loaded *old, const struct loaded *new)
{
    bool same = true;
    for (size_t i = 0; same && i < old->outline.links.count; i++) {
        const struct outline_link *link = old->outline.links.items[i];
        char *name = xformat("%s%s", link->name, link->split ? "_UP" : "");
        same = same_link(platform_find_link(old->platform, name), platform_find_link(new->platform, name));
        free(name);
    }
    return same;
}

static bool same_route(struct platform *old, struct platform *new, uint32_t from, uint32_t to)
{
    struct route a = {0};
    struct route b = {0};
    bool same = platform_route(old, from, to, false, &a) == platform_route(new, from, to, false, &b) &&
                a.links.count == b.links.count && a.extra_latency == b.extra_latency;
    for (size_t i = 0; same && i < a.links.count; i++)
        same = same_link(a.links.items[i], b.links.items[i]) &&
               same_text(platform_link_name(old, a.links.items[i]), platform_link_name(new, b.links.items[i]));
    free(a.links.items);
    free(b.links.items);
    return same;
}

static bool same_platform(const struct loaded *old, const struct loaded *new)
{
    uint32_t hosts[SAMPLE_LIMIT];
    size_t count = sample_hosts(&old->outline, hosts);
    bool same = same_hosts(old, new) && same_links(old, new);
    for (size_t i = 0; same && i < count * count; i++)
        same = same_route(old->platform, new->platform, hosts[i / count], hosts[i % count]);
    return same;
}

bool upgrade_prove(const struct loaded *original, struct settings *settings, const char *text, size_t length)
{
    int file = memfd_create("upgraded", MFD_CLOEXEC);
    if (file < 0 || write(file, text, length) != (ssize_t)length)
        diag_fatal("cannot keep the upgraded platform in memory: %s", strerror(errno));
    char *path = xformat("/proc/self/fd/%d", file);
    char *beside = xstrdup(original->path);
    struct loaded upgraded;
    diag_set_threshold(DIAG_ERROR);
    bool loads = options_set(&settings->options, "path", dirname(beside), ORIGIN_COMMAND_LINE, NO_PLACE) &&
                 load(path, settings, &upgraded);
    bool same = loads && same_platform(original, &upgraded);
    if (loads)
        unload(&upgraded);
    free(beside);
    free(path);
    close(file);
    return same ||
           diag_error((struct place){original->path, 0},
                      "this platform cannot be put in version 4.1 with the same meaning; smpi reads it as it is");
}
