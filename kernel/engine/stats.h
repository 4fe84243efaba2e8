/* kernel/engine/stats.h: the sizes of rounds, and where the home thread's real time goes. A NULL one keeps nothing. */
#ifndef KERNEL_ENGINE_STATS_H
#define KERNEL_ENGINE_STATS_H

#include "kernel/context/processor.h"
#include "kernel/engine/roster.h"

enum stage { STAGE_OUTSIDE, STAGE_TURNS, STAGE_REQUESTS, STAGE_EVENTS, STAGE_SHARING, STAGE_WAITING, STAGES };

struct stats {
    double start_seconds;
    uint64_t ticks[STAGES];
    enum stage stage;
    uint64_t stage_start;
    struct {
        uint64_t rounds, turns, shared_rounds;
    } by_size[ROSTER_SIZE_CLASSES];
    uint64_t excursions;
    double seconds_away;
};

/* For the caller to free. */
struct stats *stats_create(void);
void stats_print(struct stats *stats, uint32_t workers);

static inline void stats_enter(struct stats *stats, enum stage stage)
{
    if (!stats)
        return;
    uint64_t now = processor_ticks();
    stats->ticks[stats->stage] += now - stats->stage_start;
    stats->stage = stage;
    stats->stage_start = now;
}

static inline void stats_begin_round(struct stats *stats, uint32_t size)
{
    if (!stats)
        return;
    stats->by_size[roster_size_class(size)].rounds++;
    stats->by_size[roster_size_class(size)].turns += size;
    stats_enter(stats, STAGE_TURNS);
}

#endif
