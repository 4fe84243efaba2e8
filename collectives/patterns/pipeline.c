#include "collectives/patterns/pipeline.h"

struct segmented pipeline_cut(struct span vector, size_t bytes)
{
    if (bytes == 0 || bytes >= span_bytes(vector))
        return (struct segmented){vector, vector.count, 1};
    size_t each = bytes > vector.layout->size ? bytes / vector.layout->size : 1;
    return (struct segmented){vector, each, (vector.count + each - 1) / each};
}

static void serve(struct schedule *schedule, const struct family *family, struct span segment, enum serving serving)
{
    step_index first = schedule->count;
    for (int child = 0; child < family->count; child++) {
        if (serving == CHILDREN_AT_ONCE)
            schedule_post_send(schedule, segment, family->children[child]);
        else
            schedule_send(schedule, segment, family->children[child]);
    }
    /* One by one, because the next segment's receive must stay under way. */
    for (int child = 0; serving == CHILDREN_AT_ONCE && child < family->count; child++)
        schedule_wait(schedule, first + (step_index)child);
}

static step_index post_from_parent(struct schedule *schedule, const struct family *family,
                                   const struct segmented *segments, size_t index)
{
    if (family->parent == NO_MEMBER || index == segments->count)
        return NO_STEP;
    return schedule_post_receive(schedule, pipeline_segment(segments, index), family->parent);
}

void pipeline_down(struct schedule *schedule, const struct family *family, const struct segmented *segments,
                   enum serving serving)
{
    step_index receive = post_from_parent(schedule, family, segments, 0);
    for (size_t index = 0; index < segments->count; index++) {
        step_index following = post_from_parent(schedule, family, segments, index + 1);
        schedule_wait(schedule, receive);
        serve(schedule, family, pipeline_segment(segments, index), serving);
        receive = schedule_recycle(schedule, following);
    }
}

/* The operands that reach a rank: those of all its children for one segment, then for the next. */
struct intake {
    const struct family *family;
    const struct segmented *segments;
    size_t total, awaited;
    struct span inboxes[2];
    step_index receive; /* of the operand after the `awaited` first ones */
};

static struct span inbox_of(const struct intake *intake, size_t arrival)
{
    struct span segment = pipeline_segment(intake->segments, arrival / (size_t)intake->family->count);
    return span_slice(intake->inboxes[arrival % 2], 0, segment.count);
}

static step_index post_from_child(struct schedule *schedule, const struct intake *intake, size_t arrival)
{
    if (arrival >= intake->total)
        return NO_STEP;
    int child = intake->family->children[arrival % (size_t)intake->family->count];
    return schedule_post_receive(schedule, inbox_of(intake, arrival), child);
}

static struct intake open_intake(struct schedule *schedule, const struct family *family,
                                 const struct segmented *segments)
{
    struct intake intake = {family, segments, .total = segments->count * (size_t)family->count};
    for (size_t inbox = 0; inbox < COUNT_OF(intake.inboxes); inbox++)
        intake.inboxes[inbox] =
            schedule_scratch(schedule, inbox < intake.total ? segments->each : 0, segments->vector.layout);
    intake.receive = post_from_child(schedule, &intake, 0);
    return intake;
}

static struct span next_operand(struct schedule *schedule, struct intake *intake)
{
    step_index following = post_from_child(schedule, intake, intake->awaited + 1);
    schedule_wait(schedule, intake->receive);
    intake->receive = following;
    return inbox_of(intake, intake->awaited++);
}

void pipeline_up(struct schedule *schedule, const struct family *family, const struct segmented *operand,
                 struct span result)
{
    bool is_top = family->parent == NO_MEMBER;
    bool relays = !is_top && family->count > 0;
    struct span room = schedule_scratch(schedule, relays ? operand->each : 0, operand->vector.layout);
    struct intake intake = open_intake(schedule, family, operand);
    for (size_t index = 0; index < operand->count; index++) {
        struct span own = pipeline_segment(operand, index);
        struct span value = relays ? span_slice(room, 0, own.count) : own;
        if (is_top)
            value = span_slice(result, (ptrdiff_t)(index * operand->each), own.count);
        schedule_copy(schedule, own, value);
        for (int child = 0; child < family->count; child++)
            schedule_reduce(schedule, next_operand(schedule, &intake), value);
        if (!is_top)
            schedule_send(schedule, value, family->parent);
        intake.receive = schedule_recycle(schedule, intake.receive);
    }
}
