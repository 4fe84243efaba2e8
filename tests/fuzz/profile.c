/* Any bytes are an error, or a profile whose integral never falls and can be inverted. */
#include "kernel/resource/timeline.h"
#include "tests/fuzz/harness.h"

#include <math.h>

enum { CHANGES_FOLLOWED = 40 };

static void follow(const struct profile *profile)
{
    struct timeline timeline;
    timeline_init(&timeline, profile, 1, 0);
    double date = 0;
    double integral = 0;
    for (int change = 0; change < CHANGES_FOLLOWED && date < INFINITY; change++) {
        double value = timeline_value(&timeline, date);
        double so_far = timeline_integral(&timeline, date);
        harness_require(value >= 0 && isfinite(value) && so_far >= integral * (1 - 1e-9));
        harness_require(timeline_reach(&timeline, so_far) >= 0);
        double next = timeline_next_change(&timeline, date);
        harness_require(next > date);
        integral = so_far;
        date = next;
    }
    timeline_destroy(&timeline);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    harness_write("profile", bytes, length);
    harness_listen();
    struct profile *profile = profile_read("profile", (enum profile_kind)(length % (PROFILE_LATENCY + 1)));
    harness_check_verdict(profile != NULL);
    if (profile)
        follow(profile);
    profile_destroy(profile);
    return 0;
}
