/* kernel/platform/variations.h: which host or link follows which profile. For this folder only.
 * A resource's random draws depend on random/seed and on its name, and on nothing else in the platform. */
#ifndef KERNEL_PLATFORM_VARIATIONS_H
#define KERNEL_PLATFORM_VARIATIONS_H

#include "kernel/base/map.h"
#include "kernel/platform/platform.h"

/* By kind: PROFILE_SPEED or PROFILE_STATE. NULL where there is none. */
struct host_profiles {
    const struct profile *of[PROFILE_STATE + 1];
};

struct link_profile {
    struct link *link;
    const struct profile *profile;
    const char *name; /* the halves of a link that share it fail together */
};

/* All zeros at first. */
struct variations {
    ARRAY_OF(struct profile *) profiles; /* to free */
    struct map by_host;                  /* of struct host_profiles, beyond those of its group */
    ARRAY_OF(struct link_profile) of_links;
    struct map followed_links[PROFILE_LATENCY + 1];
    const struct profile *always_off; /* NULL until needed */
};

/* Returns the profile, which will be freed with the platform. It may be NULL. */
const struct profile *platform_keep_profile(struct platform *platform, struct profile *profile);

/* These return false if the resource has a profile of that kind already. */
bool platform_vary_host(struct platform *platform, uint32_t host, const struct profile *profile);
/* `name` must outlive the platform. */
bool platform_vary_link(struct platform *platform, struct link *link, const char *name, const struct profile *profile);

/* These need the options to be final. */
void platform_start_links(struct platform *platform);
void platform_start_cpu(struct platform *platform, uint32_t host, struct cpu *cpu);

void variations_clear(struct variations *variations);

#endif
