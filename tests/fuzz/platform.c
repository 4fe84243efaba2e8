/* Any bytes are an error, or a platform whose hosts and links are found by their names. The input may include or follow
 * the files that are written here. */
#include "kernel/platform/link_names.h"
#include "tests/fuzz/harness.h"

#include <stdlib.h>
#include <string.h>

enum { HOSTS_TRIED = 5 };

static void write_companions(void)
{
    static const char *const files[][2] = {
        {"profile", "0 1\n5 0.5\nLOOPAFTER 5\n"},
        {"part.xml", "<platform version='4.1'><host id='included' speed='1Gf'/></platform>"},
    };
    static bool written;
    for (size_t i = 0; i < COUNT_OF(files) && !written; i++)
        harness_write(files[i][0], files[i][1], strlen(files[i][1]));
    written = true;
}

static void try_route(struct platform *platform, uint32_t source, uint32_t destination)
{
    struct route route = {0};
    bool found = platform_route(platform, source, destination, false, &route);
    for (size_t i = 0; found && i < route.links.count; i++) {
        const struct link *link = route.links.items[i];
        harness_require(link->bandwidth.capacity >= 0 && link->latency >= 0);
        char *name = platform_link_name(platform, link);
        harness_require(platform_find_link(platform, name) != NULL);
        free(name);
    }
    free(route.links.items);
}

static uint32_t spread(const struct platform *platform, uint32_t step)
{
    return (uint32_t)((uint64_t)(platform_host_count(platform) - 1) * step / (HOSTS_TRIED - 1));
}

static void try_hosts(struct platform *platform)
{
    for (uint32_t step = 0; step < HOSTS_TRIED; step++) {
        uint32_t host = spread(platform, step);
        uint32_t found;
        char *name = platform_host_name(platform, host);
        harness_require(platform_find_host(platform, name, &found) && found == host);
        free(name);
        const struct cpu *cpu = platform_host_cpu(platform, host);
        harness_require(cpu->speed >= 0 && cpu->cores > 0);
        for (uint32_t other = 0; other < HOSTS_TRIED; other++)
            try_route(platform, host, spread(platform, other));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    struct options options = {0};
    struct platform_config config = {0};
    options_add(&options, platform_options, &config);
    write_companions();
    harness_write("platform.xml", bytes, length);
    harness_listen();
    struct platform *platform = platform_read("platform.xml", &config, &options);
    harness_check_verdict(platform != NULL);
    if (platform) {
        try_hosts(platform);
        platform_destroy(platform);
    }
    options_destroy(&options);
    return 0;
}
