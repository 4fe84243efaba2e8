#include "tools/platform/overheads.h"

bool host_overhead(const struct platform *platform, const struct job_config *config, uint32_t host,
                   enum overhead_kind kind, double bytes, double *seconds)
{
    const struct property *property = platform_host_property(platform, host, overhead_keys[kind]);
    struct segments own = {0};
    const char *problem = property ? segments_parse(property->value, SEGMENTS_OF_COSTS, &own) : NULL;
    if (problem)
        return diag_error(property->place, "%s: '%s' %s", overhead_keys[kind], property->value, problem);
    *seconds = segments_cost(property ? &own : &config->overheads.of[kind], bytes);
    segments_free(&own);
    return true;
}
