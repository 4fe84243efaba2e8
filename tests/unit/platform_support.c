#include "tests/unit/platform_support.h"

#include <stdlib.h>
#include <string.h>

static struct platform_config config;
struct options options;
struct platform *platform;

int unload(void **state)
{
    (void)state;
    platform_destroy(platform);
    platform = NULL;
    options_destroy(&options);
    return 0;
}

bool try_to_load(const char *text)
{
    unload(NULL);
    options_add(&options, platform_options, &config);
    platform = platform_read(scratch_file("p.xml", text), &config, &options);
    return platform != NULL;
}

void load(const char *text)
{
    if (!try_to_load(text))
        fail_msg("%s", take_messages());
}

void check_refusals(const struct refusal *refusals, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (try_to_load(refusals[i].text))
            fail_msg("this was taken: %s", refusals[i].text);
        assert_contains(take_messages(), refusals[i].message);
    }
}

uint32_t host(const char *name)
{
    uint32_t number = 0;
    assert_true(platform_find_host(platform, name, &number));
    return number;
}

struct links links_between(uint32_t source, uint32_t destination)
{
    struct route route = {0};
    struct links links = {0};
    bool found = platform_route(platform, source, destination, false, &route);
    assert_int_equal(found, route.links.count > 0);
    assert_true(route.links.count <= ROUTE_ROOM);
    for (; links.count < route.links.count; links.count++)
        links.at[links.count] = route.links.items[links.count];
    free(route.links.items);
    return links;
}

const char *bandwidths(const char *source, const char *destination)
{
    static char text[ROUTE_ROOM * 16];
    struct links links = links_between(host(source), host(destination));
    text[0] = '\0';
    for (size_t i = 0; i < links.count; i++)
        sprintf(text + strlen(text), "%s%g", i ? " " : "", links.at[i]->bandwidth.capacity);
    return text;
}
