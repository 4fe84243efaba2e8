/* tools/platform/loading.h: reads a platform as smpirun does, with all of its options, since <config> may set any. */
#ifndef TOOLS_PLATFORM_LOADING_H
#define TOOLS_PLATFORM_LOADING_H

#include "kernel/platform/outline.h"
#include "libsmpi/job/config.h"

/* It must not move once it is initialized. */
struct settings {
    struct options options;
    struct job_config config;
};

struct loaded {
    char *path;
    struct platform *platform;
    struct outline outline;
};

void settings_init(struct settings *settings);

/* `typed` is a file or a ready platform. Returns false after reporting an error, with nothing to unload. */
bool load(const char *typed, struct settings *settings, struct loaded *loaded);
void unload(struct loaded *loaded);

/* Hosts that stand for all the others, evenly spread over the parts. Returns how many. */
enum { SAMPLE_LIMIT = 32 };
size_t sample_hosts(const struct outline *outline, uint32_t hosts[SAMPLE_LIMIT]);

#endif
