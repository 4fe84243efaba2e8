/* What happens when the program calls a sampled function.
 * To run it, its entry is put back until it returns. So its recursive calls are part of the one sample. */
#include "libsmpi/job/call.h"
#include "libsmpi/sample/burst.h"
#include "libsmpi/sample/targets.h"
#include "libsmpi/symbols/lines.h"
#include "libsmpi/symbols/names.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Nothing tells how many bytes of arguments a call has on the stack. */
enum { MOST_ARGUMENT_BYTES = 16 * KIB, BLIND_ARGUMENT_BYTES = 256 };

/* A call that is really running. */
struct opening {
    struct opening *next;
    const struct target *target;
    char *entry;
    const struct thread *thread;
};

static struct opening **openings; /* of each rank */

static void set_entry(const struct target *target, char *entry, bool is_open)
{
    if (!target->shared)
        memcpy(entry, is_open || target->calls_mpi ? &target->original : &target->patched, sizeof target->original);
}

/* The threads of a rank share its code, and the others must still come to the hook. */
static void change_thread(struct thread *next)
{
    struct opening *first = openings[rank_number(next->rank)];
    for (const struct opening *opening = first; opening; opening = opening->next)
        set_entry(opening->target, opening->entry, false);
    for (const struct opening *opening = first; opening; opening = opening->next)
        if (opening->thread == next)
            set_entry(opening->target, opening->entry, true);
}

static struct opening *open_entry(const struct target *target, char *entry, const struct rank *self)
{
    if (!openings)
        openings = xcalloc(job.rank_capacity, sizeof(struct opening *));
    job.change_thread = change_thread;
    struct opening *opening = xmalloc(sizeof *opening);
    *opening = (struct opening){openings[rank_number(self)], target, entry, self->current};
    openings[rank_number(self)] = opening;
    set_entry(target, entry, true);
    return opening;
}

static void close_entry(struct opening **closing)
{
    struct opening *opening = *closing;
    struct opening **link = &openings[rank_number(opening->thread->rank)];
    while (*link != opening)
        link = &(*link)->next;
    *link = opening->next;
    set_entry(opening->target, opening->entry, false);
    free(opening);
}

static void call_original(const struct target *target, struct registers *registers, const struct hooked_call *call,
                          struct rank *self)
{
    const char *arguments = (const char *)call->arguments;
    struct stack stack = self ? rank_actor(self)->stack : (struct stack){0};
    size_t bytes = BLIND_ARGUMENT_BYTES;
    if (arguments > stack.bottom && arguments < stack.top) {
        size_t room = (size_t)(arguments - stack.bottom) / 4;
        bytes = (size_t)(stack.top - arguments);
        bytes = bytes < MOST_ARGUMENT_BYTES ? bytes : MOST_ARGUMENT_BYTES;
        bytes = bytes < room ? bytes : room;
    }
    sample_call(registers, target->shared ? target->shared : (uintptr_t)call->after_patch - HOOK_CALL_BYTES, arguments,
                bytes);
}

/* Copies of one call that the compiler has made are one burst. The key holds no address, so that it survives a build.
 */
static struct burst *make_burst(const struct target *target, struct spot site)
{
    const struct wish *wish = target->wish;
    struct source_lines lines = {0};
    lines_through_inlining(site, &lines);
    char *key = xformat("%s%s in %s", target->name, wish->typed + strlen(wish->name),
                        spot_symbol(site) ? spot_symbol(site)->name : "?");
    for (size_t i = 0; i < lines.list.count; i++) {
        char *line = lines_text(lines.list.items[i], site);
        char *longer = xformat("%s %s:%d", key, line, lines.list.items[i].column);
        free(line);
        free(key);
        key = longer;
    }
    char *name = name_plain(target->name);
    char *line = lines_text(lines.list.items[0], site);
    struct burst *burst = burst_with_key(key);
    burst_reach(burst, xformat("%s, called at %s", name, line), job.config.sampling.scope == SAMPLE_POOLED);
    burst->is_fitted = wish->position_count > 0;
    free(line);
    free(name);
    free(lines.list.items);
    return burst;
}

static struct burst *burst_of(struct target *target, const void *return_address)
{
    struct spot site = spot_of_call(return_address);
    struct burst *burst = map_get(&target->bursts, spot_key(site));
    if (!burst) {
        burst = make_burst(target, site);
        map_add(&target->bursts, spot_key(site), burst);
    }
    return burst;
}

static double size_of(const struct target *target, const struct registers *registers, const struct hooked_call *call)
{
    double size = target->wish->position_count > 0;
    for (size_t i = 0; i < target->wish->position_count; i++) {
        int64_t value = registers_integer(registers, call, target->wish->positions[i], target->is_fortran);
        size *= value > 0 ? (double)value : 0;
    }
    return size;
}

static void give_up(struct target *target)
{
    target->calls_mpi = true;
    for (size_t i = 0; i < target->bursts.capacity; i++)
        if (target->bursts.slots[i].value)
            ((struct burst *)target->bursts.slots[i].value)->calls_mpi = true;
}

static void run(struct target *target, struct burst *burst, struct registers *registers, const struct hooked_call *call,
                uint64_t pause, enum verdict verdict)
{
    struct rank *self = job.running;
    int own_errno = errno;
    struct opening *opening __attribute__((cleanup(close_entry), unused)) =
        open_entry(target, call->after_patch - HOOK_CALL_BYTES, self);
    struct run timing = {verdict == VERDICT_CHECK, .size = size_of(target, registers, call)};
    struct result before = registers_before_call(registers);
    burst_begin_run(burst, self, pause, &timing);
    errno = own_errno;
    call_original(target, registers, call, self);
    own_errno = errno;
    pause = burst_end_run(burst, self, &timing);
    registers_after_call(registers, &before, &burst_series(burst, rank_number(self))->result);
    if (burst->calls_mpi)
        give_up(target);
    errno = own_errno;
    call_end_pause(pause, 0);
}

/* Where time is not charged, as in a constructor, nothing is sampled. */
static void pass_through(const struct target *target, struct registers *registers, const struct hooked_call *call,
                         struct rank *self)
{
    char *entry = call->after_patch - HOOK_CALL_BYTES;
    if (self) {
        struct opening *opening __attribute__((cleanup(close_entry), unused)) = open_entry(target, entry, self);
        call_original(target, registers, call, self);
    } else {
        set_entry(target, entry, true);
        call_original(target, registers, call, NULL);
    }
}

__attribute__((used)) void sample_intercept(struct registers *registers, struct hooked_call *call)
{
    uint64_t pause = processor_ticks();
    int own_errno = errno;
    struct rank *self = rank_current();
    struct target *target = targets_at(call->after_patch - HOOK_CALL_BYTES);
    target->wish->is_called = true;
    if (!self || !call_is_in_burst(self->current) || target->calls_mpi) {
        pass_through(target, registers, call, self);
        return;
    }
    struct burst *burst = burst_of(target, call->return_address);
    const struct sample_config *config = &job.config.sampling;
    double size = size_of(target, registers, call);
    struct sampling_rule rule = {config->runs, config->precision, true, config->checks};
    enum verdict verdict = burst_judge(burst, self, rule, size);
    errno = own_errno;
    if (verdict != VERDICT_SKIP) {
        run(target, burst, registers, call, pause, verdict);
    } else {
        registers_return(registers, &burst_series(burst, rank_number(self))->result, (size_t)rank_number(self));
        burst_skip(burst, self, pause, size, 1);
    }
}
