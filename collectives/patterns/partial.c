#include "collectives/patterns/partial.h"

struct partial partial_begin(struct span contribution, struct span buffer)
{
    if (buffer.layout && buffer.address == contribution.address)
        return (struct partial){.value = contribution};
    return (struct partial){.value = contribution, .unused = buffer, .read_only = true};
}

static struct span take_buffer(struct schedule *schedule, struct partial *partial)
{
    struct span buffer = partial->unused;
    partial->unused = NO_BUFFER;
    return buffer.layout ? buffer : schedule_scratch(schedule, partial->value.count, partial->value.layout);
}

struct span partial_inbox(struct schedule *schedule, struct partial *partial)
{
    if (!partial->inbox.layout)
        partial->inbox = take_buffer(schedule, partial);
    return partial->inbox;
}

/* `step` is a copy or a reduction. */
static void apply(struct schedule *schedule, void (*step)(struct schedule *, struct span, struct span),
                  struct arc source, struct span destination)
{
    step(schedule, arc_head(source), arc_head(arc_in(source, destination)));
    if (arc_wraps(source))
        step(schedule, arc_tail(source), arc_tail(arc_in(source, destination)));
}

void partial_absorb(struct schedule *schedule, struct partial *partial, struct arc operand, bool from_lower_ranks)
{
    struct arc mine = arc_in(operand, partial->value);
    if (from_lower_ranks) {
        if (partial->read_only) {
            partial->value = take_buffer(schedule, partial);
            apply(schedule, schedule_copy, mine, partial->value);
        }
        apply(schedule, schedule_reduce, operand, partial->value);
    } else {
        apply(schedule, schedule_reduce, mine, operand.vector);
        partial->inbox = partial->read_only ? NO_BUFFER : partial->value;
        partial->value = operand.vector;
    }
    partial->read_only = false;
}

void partial_receive(struct schedule *schedule, struct partial *partial, int rank, bool from_lower_ranks)
{
    struct span inbox = partial_inbox(schedule, partial);
    schedule_receive(schedule, inbox, rank);
    partial_absorb(schedule, partial, arc_of_all(inbox), from_lower_ranks);
}

void partial_enter_team(struct schedule *schedule, struct partial *partial, const struct team *team)
{
    int rank = team->collective->rank;
    if (team->me == NO_MEMBER)
        schedule_send(schedule, partial->value, rank ^ 1);
    else if (team_is_paired(team))
        partial_receive(schedule, partial, rank ^ 1, rank % 2 == 1);
}

void partial_enter_team_by_halves(struct schedule *schedule, struct partial *partial, const struct team *team)
{
    if (!team_is_paired(team))
        return;
    int side = team->collective->rank % 2;
    int neighbour = team->collective->rank ^ 1;
    struct parts halves = parts_halved(partial->value.count, 2);
    struct arc kept = parts_arc(&halves, partial_inbox(schedule, partial), side, 1);
    schedule_exchange(schedule, parts_at(&halves, partial->value, !side), neighbour, arc_head(kept), neighbour);
    partial_absorb(schedule, partial, kept, side == 1);
    if (team->me == NO_MEMBER)
        schedule_send(schedule, parts_at(&halves, partial->value, side), neighbour);
    else
        schedule_receive(schedule, parts_at(&halves, partial->value, !side), neighbour);
}
