#include "kernel/platform/details.h"

#include "kernel/platform/assembly.h"

static const struct properties *or_none(const struct properties *properties)
{
    static const struct properties none;
    return properties ? properties : &none;
}

struct pstates platform_host_pstates(const struct platform *platform, uint32_t host)
{
    const struct processor *processor = &platform_group_of(platform, host)->processor;
    if (processor->details && processor->details->pstates.count > 0)
        return processor->details->pstates;
    return (struct pstates){&processor->speed, 1, 0};
}

const struct disks *platform_host_disks(const struct platform *platform, uint32_t host)
{
    static const struct disks none;
    const struct host_details *details = platform_group_of(platform, host)->processor.details;
    return details ? &details->disks : &none;
}

const struct properties *platform_host_properties(const struct platform *platform, uint32_t host)
{
    const struct host_details *details = platform_group_of(platform, host)->processor.details;
    return or_none(details ? details->properties : NULL);
}

const struct property *platform_host_property(const struct platform *platform, uint32_t host, const char *key)
{
    return properties_find(platform_host_properties(platform, host), key);
}

const struct properties *platform_link_properties(const struct platform *platform, const struct link *link)
{
    return or_none(map_get(&platform->link_properties, (uintptr_t)link));
}

const struct properties *platform_zone_properties(const struct platform *platform, const char *name)
{
    struct member member;
    if (!names_find(&platform->names, name, &member) || member.type != MEMBER_ZONE)
        return NULL;
    return or_none(member.zone->properties);
}
