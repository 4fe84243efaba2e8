#include "kernel/engine/pacing.h"

#include <math.h>

/* Some ten microseconds: a shorter round is over before a helper has joined it. */
static const double LEAST_SHARED_TICKS = 30e3;
/* About a millisecond: sharing such a round seldom loses, and a trial alone is dear. */
static const double SURELY_LONG_TICKS = 3e6;
static const double NEWEST_WEIGHT = 0.25;
/* A round in which the system took a core away says little of the next. */
static const double GREATEST_JUMP = 4;
enum { LEAST_TRIAL_GAP = 4, LONG_TRIAL_GAP = 32, GREATEST_TRIAL_GAP = 256, SURELY_LARGE_SIZE = 256 };

static bool prefers_sharing(const struct pace *pace)
{
    return pace->costs[true] > 0 && (pace->costs[false] == 0 || pace->costs[true] < pace->costs[false]);
}

bool pacing_shares(const struct pacing *pacing, uint32_t size)
{
    const struct pace *pace = &pacing->by_size[roster_size_class(size)];
    bool shares = prefers_sharing(pace);
    if (pace->costs[shares] == 0)
        return size >= SURELY_LARGE_SIZE;
    if (pace->costs[shares] * size < LEAST_SHARED_TICKS)
        return false;
    if (pace->costs[true] == 0)
        return true;
    bool is_surely_long = shares && pace->costs[true] * size > SURELY_LONG_TICKS;
    uint32_t least_gap = is_surely_long ? LONG_TRIAL_GAP : LEAST_TRIAL_GAP;
    return pace->since_trial >= least_gap + pace->trial_gap ? !shares : shares;
}

void pacing_learn(struct pacing *pacing, uint32_t size, bool shared, double ticks)
{
    struct pace *pace = &pacing->by_size[roster_size_class(size)];
    bool preferred = prefers_sharing(pace);
    double *cost = &pace->costs[shared];
    double measured = ticks / size;
    /* Disturbances only add, so a trial that beats an old figure replaces it. */
    if (*cost == 0 || (shared != preferred && measured < *cost))
        *cost = measured;
    else
        *cost += NEWEST_WEIGHT * (fmin(measured, GREATEST_JUMP * *cost) - *cost);
    pace->since_trial = shared == preferred ? pace->since_trial + 1 : 0;
    if (prefers_sharing(pace) != preferred)
        pace->trial_gap = 0;
    else if (shared != preferred && pace->trial_gap < GREATEST_TRIAL_GAP)
        pace->trial_gap = 2 * pace->trial_gap + LEAST_TRIAL_GAP;
}
