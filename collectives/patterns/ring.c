#include "collectives/patterns/ring.h"

/* What passes from one member to the next: its own part, then those of the members before it. */
struct stream {
    int part, parts_left;
    size_t done; /* elements of `part` */
};

/* An empty part takes a turn too, so a piece always arrives at least one turn before it must leave. */
static struct arc next_piece(struct stream *stream, const struct parts *parts, struct span vector, size_t longest)
{
    struct arc piece = parts_arc(parts, vector, stream->part, 1);
    piece.first += stream->done;
    piece.count -= stream->done;
    if (piece.count > longest) {
        piece.count = longest;
        stream->done += longest;
    } else {
        *stream = (struct stream){wrap_around(stream->part - 1, parts->count), stream->parts_left - 1, 0};
    }
    return piece;
}

void ring_allgather_in_pieces(struct schedule *schedule, const struct team *team, const struct parts *parts,
                              struct span vector, size_t longest)
{
    int next = wrap_around(team->me + 1, team->size);
    int previous = wrap_around(team->me - 1, team->size);
    struct stream out = {team->me, team->size - 1, 0};
    struct stream in = {previous, team->size - 1, 0};
    while (out.parts_left > 0 || in.parts_left > 0) {
        if (in.parts_left == 0)
            team_send(schedule, team, next_piece(&out, parts, vector, longest), next);
        else if (out.parts_left == 0)
            team_receive(schedule, team, next_piece(&in, parts, vector, longest), previous);
        else
            team_exchange(schedule, team, next_piece(&out, parts, vector, longest), next,
                          next_piece(&in, parts, vector, longest), previous);
        schedule_recycle(schedule, NO_STEP);
    }
}

void ring_allgather(struct schedule *schedule, const struct team *team, const struct parts *parts, struct span vector)
{
    ring_allgather_in_pieces(schedule, team, parts, vector, SIZE_MAX);
}

struct ring_reduction ring_reduction_begin(struct schedule *schedule, const struct team *team,
                                           const struct parts *parts, struct span operand, int laps)
{
    size_t longest = 0;
    for (int part = 0; part < parts->count; part++) {
        size_t count = parts_at(parts, operand, part).count;
        if (count > longest)
            longest = count;
    }
    size_t room = (longest + (size_t)laps - 1) / (size_t)laps;
    struct ring_reduction ring = {team, parts, operand, .laps = laps};
    for (int inbox = 0; inbox < lesser_of(2, team->size - 1); inbox++)
        ring.inboxes[inbox] = schedule_scratch(schedule, room, operand.layout);
    return ring;
}

static struct span share_of(const struct ring_reduction *ring, struct span part, int lap)
{
    struct parts shares = parts_even(part.count, ring->laps);
    return parts_at(&shares, part, lap);
}

/* This member's operand for the part that reaches it after `turn` turns. */
static struct span operand_at(const struct ring_reduction *ring, int lap, int turn)
{
    int part = wrap_around(ring->team->me - 1 - turn, ring->team->size);
    return share_of(ring, parts_at(ring->parts, ring->operand, part), lap);
}

void ring_reduce_lap(struct schedule *schedule, const struct ring_reduction *ring, int lap, struct span result)
{
    const struct team *team = ring->team;
    int next = team_rank(team, wrap_around(team->me + 1, team->size));
    int previous = team_rank(team, wrap_around(team->me - 1, team->size));
    struct span value = operand_at(ring, lap, 0);
    step_index receive = NO_STEP;
    for (int turn = 0; turn < team->size; turn++) {
        bool is_last = turn == team->size - 1;
        struct span inbox = ring->inboxes[turn % 2];
        step_index following = NO_STEP;
        if (!is_last) {
            inbox.count = operand_at(ring, lap, turn + 1).count;
            following = schedule_post_receive(schedule, inbox, previous);
        }
        schedule_wait(schedule, receive);
        if (turn > 0)
            schedule_reduce(schedule, operand_at(ring, lap, turn), value);
        if (is_last)
            break;
        schedule_send(schedule, value, next);
        value = inbox;
        receive = schedule_recycle(schedule, following);
    }
    schedule_copy(schedule, value, share_of(ring, result, lap));
}
