/* A loop that only reads the clock either waits for a date or counts its turns, and nothing shows which. Longer turns
 * spare the first kind real time, but would make the second last without bound. So a loop is hurried only up to the
 * longest time that its line has been seen to last; a line that then takes its old number of turns is one that
 * counts. Only a loop that outlasts any count that a program would use is hurried further. */
#include "libsmpi/job/clock.h"

#include "libsmpi/job/call.h"
#include "libsmpi/job/trip.h"
#include "libsmpi/loader/program.h"

#include <math.h>
#include <stdlib.h>
#define UNW_LOCAL_ONLY
#include <libunwind.h>

enum { LEAST_TURNS = 1000, TURNS_OF_A_WAIT = 1 << 24, TRACED_FRAMES = 9, PATH_LIMIT = 4, LEARNING_TURNS = 8 };

/* What all ranks have learnt of a line. */
struct line {
    uint64_t most_turns; /* of a loop that was not hurried */
    double longest_seconds;
    bool counts, waits;
};

/* A thread's current run of readings. */
struct clock_loop {
    const void *sites[2]; /* of the last two */
    double start, next_date;
    uint64_t turns, hurried_turns, transfers;
    bool was_disturbed;
    struct line *line;
    uintptr_t paths[PATH_LIMIT];
};

static struct line *line_at(const void *site)
{
    static struct map lines;
    char *start = NULL;
    const struct module *module = program_find_address(site, &start);
    uint64_t key = (uintptr_t)site - (uintptr_t)start + ((uintptr_t)module << 16);
    struct line *line = map_get(&lines, key);
    if (!line) {
        line = xcalloc(1, sizeof *line);
        map_add(&lines, key, line);
    }
    return line;
}

/* Programs read the clock through wrappers, so only the callers tell that a new loop has begun. */
static bool is_on_known_path(struct clock_loop *loop)
{
    void *frames[TRACED_FRAMES];
    uintptr_t path = 1;
    for (int i = unw_backtrace(frames, TRACED_FRAMES); i-- > 0;)
        path = path * 31 + (uintptr_t)frames[i];
    for (size_t i = 0; i < PATH_LIMIT; i++) {
        if (loop->paths[i] == 0 && loop->hurried_turns < LEARNING_TURNS)
            loop->paths[i] = path;
        if (loop->paths[i] == path)
            return true;
    }
    return false;
}

/* A burst between two readings may be an interrupt; two in a row are work. */
static bool goes_on(struct clock_loop *loop, const struct rank *self, const void *site, double date)
{
    bool was_disturbed = loop->was_disturbed;
    loop->was_disturbed = date != loop->next_date;
    return (site == loop->sites[0] || site == loop->sites[1]) && loop->transfers == self->transfers &&
           !(loop->was_disturbed && (was_disturbed || date - loop->next_date > 0.01));
}

static void begin(struct clock_loop *loop, double date)
{
    if (loop->hurried_turns > 0 && loop->turns == loop->line->most_turns)
        loop->line->counts = true;
    *loop = (struct clock_loop){{loop->sites[0], loop->sites[1]}, date, .was_disturbed = loop->was_disturbed};
}

static bool may_hurry(struct clock_loop *loop, const void *site, double elapsed)
{
    double patience = job.config.poll_patience;
    if (!loop->line)
        loop->line = line_at(site);
    struct line *line = loop->line;
    if (!isnan(patience))
        return (double)loop->turns > patience;
    if (loop->turns > TURNS_OF_A_WAIT)
        line->waits = true;
    if (line->waits || (!line->counts && loop->turns < line->most_turns / 2 && elapsed < line->longest_seconds))
        return true;
    if (loop->hurried_turns == 0) {
        line->most_turns = loop->turns > line->most_turns ? loop->turns : line->most_turns;
        line->longest_seconds = fmax(line->longest_seconds, elapsed);
    }
    return false;
}

static double extra_seconds(struct rank *self, struct clock_loop *loop, const void *site, double date)
{
    double elapsed = date - loop->start;
    if (loop->turns < LEAST_TURNS || !may_hurry(loop, site, elapsed))
        return 0;
    if (!is_on_known_path(loop)) {
        begin(loop, date);
        return 0;
    }
    if (elapsed > ENDLESS_SECONDS)
        diag_fatal("rank %d has done nothing but read the clock for %g simulated seconds; if its loop counts its "
                   "turns, set --cfg=smpi/poll-patience above their number",
                   rank_number(self), elapsed);
    loop->hurried_turns++;
    return HURRY_SHARE * elapsed;
}

double clock_read(struct rank *self)
{
    /* Most threads never read it this often, and need no state. */
    enum { UNWATCHED_READINGS = 64 };
    struct thread *thread = self->current;
    double date = thread->actor.date;
    if (++thread->clock_readings <= UNWATCHED_READINGS) {
        actor_delay(&thread->actor, job.config.clock_cost);
        return date;
    }
    if (!thread->clock_loop)
        thread->clock_loop = xcalloc(1, sizeof *thread->clock_loop);
    struct clock_loop *loop = thread->clock_loop;
    const void *site = thread->call->site;
    if (loop->turns + 1 >= LEAST_TURNS) /* what it then learns of its line is shared */
        trip_await_turn(self);
    if (!goes_on(loop, self, site, date))
        begin(loop, date);
    loop->sites[1] = loop->sites[0];
    loop->sites[0] = site;
    loop->transfers = self->transfers;
    loop->turns++;
    /* The extra time comes before the reading, so that none follows the one that ends the loop. */
    double extra = extra_seconds(self, loop, site, date);
    actor_delay(&thread->actor, extra);
    /* It may be waiting for another thread, or for a signal. */
    if (extra > 0 || (loop->turns % LEAST_TURNS == 0 && (rank_has_threads(self) || self->heeds_signals))) {
        rank_catch_up(self);
        rank_heed_signals(self);
    }
    date = thread->actor.date;
    /* With a free clock, a loop that waits on it would never end. */
    actor_delay(&thread->actor, job.config.clock_cost > 0 || loop->turns < LEAST_TURNS ? job.config.clock_cost : 1e-9);
    loop->next_date = thread->actor.date;
    return date;
}
