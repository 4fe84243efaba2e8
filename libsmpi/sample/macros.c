/* What the SMPI_SAMPLE macros of <smpi/smpi.h> call, and the loop that stands for them in Fortran. */
#include "kernel/base/pool.h"
#include "libsmpi/api/mpi.h"
#include "libsmpi/job/call.h"
#include "libsmpi/loader/launcher.h"
#include "libsmpi/sample/burst.h"

#include <string.h>

struct loop {
    struct burst *burst;
    struct sampling_rule rule;
    bool is_running;
    struct run run;
    /* When the skipping began. */
    uint64_t skip_ticks;
    double timed_seconds;
};

static struct rank *caller_of(const char *name)
{
    if (!rank_current())
        call_without_rank(&(struct call){.name = name});
    return rank_current();
}

/* It takes over `key`. */
static struct burst *reach(char *key, bool is_pooled)
{
    struct burst *burst = burst_with_key(key);
    if (!burst->title)
        burst_reach(burst, xstrdup(burst->key), is_pooled);
    burst->is_of_macro = true;
    return burst;
}

static struct loop *begin_loop(struct burst *burst, double runs, double precision)
{
    struct loop *loop = pool_alloc(sizeof *loop);
    *loop = (struct loop){burst, {.runs = runs, .precision = precision}, .is_running = false};
    return loop;
}

EXPORTED void *smpi_sample_begin(int pooled, const char *file, int line, const char *tag, double runs, double precision)
{
    uint64_t pause = processor_ticks();
    caller_of("SMPI_SAMPLE");
    bool has_tag = tag && *tag;
    char *key = xformat("the loop at %s:%d%s%s%s%s", file, line, pooled ? "" : " of each rank", has_tag ? ", '" : "",
                        has_tag ? tag : "", has_tag ? "'" : "");
    struct loop *loop = begin_loop(reach(key, pooled), runs, precision);
    call_end_pause(pause, 0);
    return loop;
}

static uint64_t end_turn(struct loop *loop, struct rank *self)
{
    bool was_running = loop->is_running;
    loop->is_running = false;
    return was_running ? burst_end_run(loop->burst, self, &loop->run) : processor_ticks();
}

EXPORTED int smpi_sample_next(void *state)
{
    struct loop *loop = state;
    struct rank *self = job.running;
    if (!call_is_in_burst(self->current))
        return true;
    uint64_t pause = end_turn(loop, self);
    loop->is_running = burst_judge(loop->burst, self, loop->rule, 0) != VERDICT_SKIP;
    if (loop->is_running) {
        burst_begin_run(loop->burst, self, pause, &loop->run);
    } else {
        loop->skip_ticks = pause;
        loop->timed_seconds = self->current->timed_seconds;
    }
    return loop->is_running;
}

/* The samples hold the time of the loop's header, so its turns while skipping are a pause, unless they ended the burst.
 */
EXPORTED void smpi_sample_end(void *state, uint64_t skipped)
{
    struct loop *loop = state;
    struct rank *self = job.running;
    uint64_t pause = end_turn(loop, self);
    if (skipped == 0)
        call_end_pause(pause, 0);
    else
        burst_skip(loop->burst, self, self->current->timed_seconds == loop->timed_seconds ? loop->skip_ticks : pause, 0,
                   skipped);
    pool_free(loop, sizeof *loop);
}

/* The condition of `do while`: true once if the body must run, and then false. */
static int sample_in_fortran(bool is_pooled, const char *tag, size_t length, int runs, double precision)
{
    static struct map open_loops;
    uint64_t pause = processor_ticks();
    const struct rank *self = caller_of("SMPI_SAMPLE");
    while (length > 0 && tag[length - 1] == ' ')
        length--;
    struct burst *burst =
        reach(xformat("the loop '%.*s'%s", (int)length, tag, is_pooled ? "" : " of each rank"), is_pooled);
    uint64_t key = map_mix((uintptr_t)burst, (uintptr_t)self->current);
    struct loop *loop = map_get(&open_loops, key);
    call_end_pause(pause, 0);
    if (loop) {
        map_remove(&open_loops, key);
        smpi_sample_end(loop, 0);
        return false;
    }
    loop = begin_loop(burst, runs, precision);
    map_add(&open_loops, key, loop);
    if (smpi_sample_next(loop))
        return true;
    map_remove(&open_loops, key);
    smpi_sample_end(loop, 1);
    return false;
}

EXPORTED int smpi_sample_local_(const char *tag, const int *runs, const double *precision, size_t length)
{
    return sample_in_fortran(false, tag, length, *runs, *precision);
}

EXPORTED int smpi_sample_global_(const char *tag, const int *runs, const double *precision, size_t length)
{
    return sample_in_fortran(true, tag, length, *runs, *precision);
}
