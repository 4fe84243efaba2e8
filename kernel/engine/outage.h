/* kernel/engine/outage.h: tells when a host's profile switches it off or on.
 * Its events are in the background: they do not keep a run alive, unless someone waits for the host to come back. */
#ifndef KERNEL_ENGINE_OUTAGE_H
#define KERNEL_ENGINE_OUTAGE_H

#include "kernel/resource/cpu.h"

/* It lies inside its owner, which must live as long as the agenda runs. */
struct outage_watch {
    struct event change;
    double date;
    struct agenda *agenda;
    struct timeline *state;
    bool on, awaited;
    void (*notify)(struct outage_watch *watch); /* `on` has changed */
};

static inline bool outage_is_possible(const struct cpu *cpu)
{
    return cpu->variation && cpu->variation->state.profile;
}

/* Needs an outage to be possible. Sets `on` to the present state. */
void outage_watch_start(struct outage_watch *watch, struct agenda *agenda, struct cpu *cpu,
                        void (*notify)(struct outage_watch *watch));
/* While the host is off: keeps the run alive until it comes back, if it ever may. */
void outage_await_return(struct outage_watch *watch);
/* Undoes that. */
void outage_stop_awaiting(struct outage_watch *watch);

#endif
