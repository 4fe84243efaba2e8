#include "kernel/platform/variations.h"

#include "kernel/base/random.h"
#include "kernel/platform/assembly.h"

#include <stdlib.h>

/* A host and a link may have the same name. */
enum name_space { HOST_NAMES, LINK_NAMES };

static uint64_t seed_of(const struct platform *platform, enum name_space space, const char *name)
{
    uint64_t number = space;
    for (; *name; name++)
        number = random_stream(number, (unsigned char)*name);
    return random_stream(platform->config->seed, number);
}

const struct profile *platform_keep_profile(struct platform *platform, struct profile *profile)
{
    ARRAY_PUSH(platform->variations.profiles, profile);
    return profile;
}

static const struct profile *host_profile(const struct platform *platform, uint32_t host, enum profile_kind kind)
{
    const struct host_profiles *own = map_get(&platform->variations.by_host, host);
    const struct host_details *details = platform_group_of(platform, host)->processor.details;
    if (own && own->of[kind])
        return own->of[kind];
    return details ? details->profiles.of[kind] : NULL;
}

bool platform_vary_host(struct platform *platform, uint32_t host, const struct profile *profile)
{
    if (host_profile(platform, host, profile->kind))
        return false;
    struct host_profiles *own = map_get(&platform->variations.by_host, host);
    if (!own) {
        own = arena_alloc(&platform->memory, sizeof *own);
        map_add(&platform->variations.by_host, host, own);
    }
    own->of[profile->kind] = profile;
    return true;
}

bool platform_vary_link(struct platform *platform, struct link *link, const char *name, const struct profile *profile)
{
    struct map *followed = &platform->variations.followed_links[profile->kind];
    if (map_get(followed, (uintptr_t)link))
        return false;
    map_add(followed, (uintptr_t)link, link);
    ARRAY_PUSH(platform->variations.of_links, ((struct link_profile){link, profile, name}));
    return true;
}

void platform_start_links(struct platform *platform)
{
    for (size_t i = 0; i < platform->variations.of_links.count; i++) {
        const struct link_profile *entry = &platform->variations.of_links.items[i];
        link_follow(entry->link, entry->profile, seed_of(platform, LINK_NAMES, entry->name));
    }
}

/* One with no line changes nothing. */
static const struct profile *unless_empty(const struct profile *profile)
{
    return profile && profile->points.count + profile->draws.count > 0 ? profile : NULL;
}

static const struct profile *always_off(struct platform *platform)
{
    struct variations *variations = &platform->variations;
    if (!variations->always_off)
        variations->always_off = platform_keep_profile(platform, profile_parse("0 0", NO_PLACE, PROFILE_STATE, 0));
    return variations->always_off;
}

static void start_from(struct timeline *timeline, double initial, uint64_t seed)
{
    const struct profile *profile = timeline->profile;
    timeline_destroy(timeline);
    timeline_init(timeline, profile, initial, seed);
}

void platform_start_cpu(struct platform *platform, uint32_t host, struct cpu *cpu)
{
    const struct processor *processor = &platform_group_of(platform, host)->processor;
    const struct host_details *details = processor->details;
    const struct profile *speed = unless_empty(host_profile(platform, host, PROFILE_SPEED));
    const struct profile *state = unless_empty(host_profile(platform, host, PROFILE_STATE));
    bool starts_off = details && details->starts_off;
    if (starts_off && !state)
        state = always_off(platform);
    /* A profile's factor replaces the availability, and does not multiply it. */
    bool starts_slow = speed && details && details->availability < 1;
    cpu_init(cpu, starts_slow ? details->pstates.speeds[details->pstates.initial] : processor->speed, processor->cores);
    if (!speed && !state)
        return;

    char *name = platform_host_name(platform, host);
    uint64_t seed = seed_of(platform, HOST_NAMES, name);
    free(name);
    cpu_follow(cpu, speed, seed);
    cpu_follow(cpu, state, seed);
    if (starts_slow)
        start_from(&cpu->variation->speed, details->availability, seed);
    if (starts_off)
        start_from(&cpu->variation->state, 0, seed);
}

void variations_clear(struct variations *variations)
{
    for (size_t i = 0; i < variations->profiles.count; i++)
        profile_destroy(variations->profiles.items[i]);
    free(variations->profiles.items);
    free(variations->of_links.items);
    map_clear(&variations->by_host, NULL);
    for (size_t kind = 0; kind < COUNT_OF(variations->followed_links); kind++)
        map_clear(&variations->followed_links[kind], NULL);
}
