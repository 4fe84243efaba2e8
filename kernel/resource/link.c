#include "kernel/resource/link.h"

#include <stdlib.h>

struct link_variation *link_variation_of(struct link *link)
{
    if (!link->variation) {
        link->variation = xmalloc(sizeof *link->variation);
        *link->variation = (struct link_variation){.link = link,
                                                   .bandwidth.initial = link->bandwidth.capacity,
                                                   .latency.initial = link->latency,
                                                   .state.initial = 1};
        list_init(&link->variation->crossings);
    }
    return link->variation;
}

void link_follow(struct link *link, const struct profile *profile, uint64_t seed)
{
    if (!profile)
        return;
    struct link_variation *variation = link_variation_of(link);
    struct timeline *timeline = &variation->state;
    if (profile->kind != PROFILE_STATE)
        timeline = profile->kind == PROFILE_BANDWIDTH ? &variation->bandwidth : &variation->latency;
    timeline_destroy(timeline);
    timeline_init(timeline, profile, timeline->initial, seed);
}

void link_destroy(struct link *link)
{
    if (!link->variation)
        return;
    timeline_destroy(&link->variation->bandwidth);
    timeline_destroy(&link->variation->latency);
    timeline_destroy(&link->variation->state);
    free(link->variation);
    link->variation = NULL;
}
