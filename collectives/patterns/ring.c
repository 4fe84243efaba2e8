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
    while (out.parts_left > 0 && in.parts_left > 0)
        team_exchange(schedule, team, next_piece(&out, parts, vector, longest), next,
                      next_piece(&in, parts, vector, longest), previous);
    while (out.parts_left > 0)
        team_send(schedule, team, next_piece(&out, parts, vector, longest), next);
    while (in.parts_left > 0)
        team_receive(schedule, team, next_piece(&in, parts, vector, longest), previous);
}

void ring_allgather(struct schedule *schedule, const struct team *team, const struct parts *parts, struct span vector)
{
    ring_allgather_in_pieces(schedule, team, parts, vector, SIZE_MAX);
}
