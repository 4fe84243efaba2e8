#include "tools/platform/loading.h"

#include "kernel/platform/ready.h"

#include <stdlib.h>

void settings_init(struct settings *settings)
{
    *settings = (struct settings){0};
    job_add_options(&settings->options, &settings->config);
}

bool load(const char *typed, struct settings *settings, struct loaded *loaded)
{
    *loaded = (struct loaded){.path = ready_platform_locate(typed)};
    if (loaded->path)
        loaded->platform = platform_read(loaded->path, &settings->config.engine.platform, &settings->options);
    if (!loaded->platform || !job_complete_config(&settings->config, loaded->platform)) {
        unload(loaded);
        return false;
    }
    loaded->outline = outline_of(loaded->platform);
    return true;
}

void unload(struct loaded *loaded)
{
    outline_free(&loaded->outline);
    platform_destroy(loaded->platform);
    free(loaded->path);
}

size_t sample_hosts(const struct outline *outline, uint32_t hosts[SAMPLE_LIMIT])
{
    ARRAY_OF(uint32_t) ends = {0};
    for (size_t i = 0; i < outline->parts.count; i++) {
        const struct part *part = outline->parts.items[i];
        if (part->type == PART_HOST || part->type == PART_CLUSTER)
            ARRAY_PUSH(ends, part->first_host);
        if (part->type == PART_CLUSTER && part->host_count > 1)
            ARRAY_PUSH(ends, part->first_host + part->host_count - 1);
    }
    size_t count = ends.count < SAMPLE_LIMIT ? ends.count : SAMPLE_LIMIT;
    for (size_t i = 0; i < count; i++)
        hosts[i] = ends.items[i * ends.count / count];
    free(ends.items);
    return count;
}
