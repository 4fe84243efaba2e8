#include "kernel/platform/link_names.h"

#include "kernel/platform/assembly.h"
#include "kernel/platform/cluster_links.h"

#include <string.h>

static const char DEFAULT_LOOPBACK[] = "__loopback__";

char *platform_link_name(const struct platform *platform, const struct link *link)
{
    /* Its index by address is a cache, which changes nothing that a caller sees. */
    const struct named_link *declared = link_table_identify((struct link_table *)&platform->links, link);
    if (declared)
        return xstrdup(declared->name);
    return link == &platform->loopback ? xstrdup(DEFAULT_LOOPBACK) : name_cluster_link(platform, link);
}

struct link *platform_find_link(struct platform *platform, const char *name)
{
    const struct named_link *declared = link_table_find(&platform->links, name);
    if (declared)
        return declared->split ? NULL : declared->links;
    if (strcmp(name, DEFAULT_LOOPBACK) == 0)
        return platform_loopback(platform);
    bool split = false;
    struct link *link = find_cluster_link(platform, name, &split);
    return split ? NULL : link;
}
