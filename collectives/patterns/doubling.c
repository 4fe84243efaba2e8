#include "collectives/patterns/doubling.h"

struct group doubling_group(const struct team *team, int member, int width)
{
    int first = lesser_of(member & -width, team->size);
    return (struct group){first, lesser_of(width, team->size - first)};
}

/* The first `served` members of the group had a partner. They pass what they got to the rest, farthest first. */
static void relay(struct schedule *schedule, const struct team *team, int width, int served, struct arc data)
{
    for (int distance = width / 2; distance > 0; distance /= 2) {
        int lower = team->me & (distance - 1);
        if (lower >= served || lower + distance < served)
            continue;
        if (team->me & distance)
            team_receive(schedule, team, data, team->me - distance);
        else
            team_send(schedule, team, data, team->me + distance);
    }
}

void doubling_swap(struct schedule *schedule, const struct team *team, int width, struct arc out, struct arc in)
{
    int partner = team->me ^ width;
    if (partner < team->size)
        team_exchange(schedule, team, out, partner, in, partner);
    int served = doubling_group(team, partner, width).count;
    if (served < width)
        relay(schedule, team, width, served, in);
}

void doubling_allgather(struct schedule *schedule, const struct team *team, const struct parts *parts,
                        struct span vector)
{
    for (int width = 1; width < team->size; width *= 2) {
        struct group mine = doubling_group(team, team->me, width);
        struct group theirs = doubling_group(team, team->me ^ width, width);
        if (theirs.count > 0)
            doubling_swap(schedule, team, width, parts_arc(parts, vector, mine.first, mine.count),
                          parts_arc(parts, vector, theirs.first, theirs.count));
    }
}
