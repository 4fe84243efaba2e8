/* Each part of the vector goes round the ring twice: to be reduced, and to be spread. The operation must commute. */
#include "collectives/patterns/ring.h"
#include "collectives/algorithms.h"
#include "collectives/patterns/phases.h"
#include "collectives/patterns/pipeline.h"

#include <limits.h>

/* The number of segments in a part, to the nearest. */
static int count_laps(const struct collective *collective)
{
    struct span vector = collective->out.first;
    size_t in_a_lap = pipeline_cut(vector, collective->tuning.segment).each * (size_t)collective->size;
    if (vector.count <= in_a_lap)
        return 1;
    size_t laps = (vector.count + (in_a_lap - 1) / 2) / in_a_lap;
    return laps < INT_MAX ? (int)laps : INT_MAX;
}

void allreduce_ring(struct schedule *schedule, const struct collective *collective)
{
    /* Counted from the last rank, so that each rank starts by sending the part with its own number. */
    struct team team = team_from(collective, collective->size - 1);
    struct span result = collective->in.first;
    struct parts parts = parts_even(result.count, team.size);
    struct ring_reduction ring =
        ring_reduction_begin(schedule, &team, &parts, collective->out.first, count_laps(collective));
    for (int lap = 0; lap < ring.laps; lap++)
        ring_reduce_lap(schedule, &ring, lap, parts_at(&parts, result, team.me));
    ring_allgather(schedule, &team, &parts, result);
}

static void exchange_equal_parts(struct schedule *schedule, const struct collective *collective, size_t each)
{
    struct team team = team_from(collective, 0);
    struct parts parts = parts_even(each * (size_t)team.size, team.size);
    struct span result = span_slice(collective->in.first, 0, parts.total);
    struct span inbox = schedule_scratch(schedule, each, result.layout);
    schedule_copy(schedule, span_slice(collective->out.first, 0, parts.total), result);
    int next = wrap_around(team.me + 1, team.size);
    int previous = wrap_around(team.me - 1, team.size);
    for (int part = previous; part != team.me; part = wrap_around(part - 1, team.size)) {
        schedule_exchange(schedule, parts_at(&parts, result, part), next, inbox, previous);
        schedule_reduce(schedule, inbox, parts_at(&parts, result, part - 1));
        schedule_recycle(schedule, NO_STEP);
    }
    ring_allgather(schedule, &team, &parts, result);
}

/* The elements that equal parts leave over are an allreduce of their own. */
void allreduce_equal_ring(struct schedule *schedule, const struct collective *collective)
{
    size_t count = collective->in.first.count;
    size_t left_over = count % (size_t)collective->size;
    if (left_over == count) {
        allreduce_reduce_bcast(schedule, collective);
        return;
    }
    exchange_equal_parts(schedule, collective, count / (size_t)collective->size);
    if (left_over == 0)
        return;
    ptrdiff_t first = (ptrdiff_t)(count - left_over);
    struct collective rest = phase_on(collective, span_slice(collective->out.first, first, left_over),
                                      span_slice(collective->in.first, first, left_over));
    collective_phase(schedule, &rest);
}
