#include "libsmpi/advice/profile.h"

#include "libsmpi/advice/advice.h"
#include "libsmpi/job/call.h"
#include "libsmpi/job/pulse.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#define UNW_LOCAL_ONLY
#include <libunwind.h>

enum { PULSE_NANOSECONDS = 1000000, SNAPSHOT_LIMIT = 1 << 15 };

struct snapshot *snapshots;
size_t snapshot_count;

/* When the room is full, every other snapshot goes, and they are taken half as often. */
static bool is_due(void)
{
    static uint64_t pulses;
    static uint64_t stride = 1;
    if (snapshot_count == SNAPSHOT_LIMIT) {
        snapshot_count /= 2;
        for (size_t i = 0; i < snapshot_count; i++)
            snapshots[i] = snapshots[2 * i];
        stride *= 2;
    }
    return pulses++ % stride == 0;
}

static void take_snapshot(ucontext_t *interrupted)
{
    const struct rank *self = rank_current();
    if (!self || self->current->call || !self->is_in_main || !is_due())
        return;
    uint64_t pause = processor_ticks();
    struct snapshot *snapshot = &snapshots[snapshot_count++];
    unw_cursor_t cursor;
    unw_word_t address = 0;
    snapshot->rank = rank_number(self);
    snapshot->depth = 0;
    bool has_frame = unw_init_local2(&cursor, interrupted, UNW_INIT_SIGNAL_FRAME) == 0;
    for (; has_frame && snapshot->depth<PROFILE_DEPTH; has_frame = unw_step(&cursor)> 0) {
        unw_get_reg(&cursor, UNW_REG_IP, &address);
        snapshot->instructions[snapshot->depth] = (const char *)address - (snapshot->depth > 0);
        snapshot->depth++;
    }
    call_end_pause(pause, 0);
}

void advice_start(void)
{
    snapshots = memory_reserve(SNAPSHOT_LIMIT * sizeof *snapshots, PAGE_BYTES, PROT_READ | PROT_WRITE);
    if (!snapshots || !pulse_start(PULSE_BY_REAL_TIME, PULSE_NANOSECONDS, take_snapshot))
        diag_fatal("-advise cannot start its timer (%s); run without it", strerror(errno));
}
