#include "collectives/patterns/team.h"

#include "collectives/patterns/blocks.h"

struct team team_of_power_of_two(const struct collective *collective, int keeper)
{
    int size = power_of_two_within(collective->size);
    struct team team = {.collective = collective, .size = size, .pairs = collective->size - size, .keeper = keeper};
    team.me = team_member(&team, collective->rank);
    return team;
}

int team_member(const struct team *team, int rank)
{
    int position = wrap_around(rank - team->origin, team->collective->size);
    if (position >= 2 * team->pairs)
        return position - team->pairs;
    return position % 2 == team->keeper ? position / 2 : NO_MEMBER;
}

void team_replace_first(struct team *team, int rank)
{
    team->stand_in = rank;
    if (team->collective->rank == rank)
        team->me = 0;
    else if (team->me == 0)
        team->me = NO_MEMBER;
}

static size_t arc_bytes(struct arc arc)
{
    return arc.count * arc.vector.layout->size;
}

static bool is_skipped(const struct team *team, struct arc arc)
{
    return team->skips_empty && arc_bytes(arc) == 0;
}

static struct span room_for(struct schedule *schedule, const struct team *team, struct arc arc)
{
    return arc_wraps(arc) ? byte_scratch(schedule, team->collective, arc_bytes(arc)) : arc_head(arc);
}

static struct span message_of(struct schedule *schedule, const struct team *team, struct arc arc)
{
    struct span message = room_for(schedule, team, arc);
    if (arc_wraps(arc))
        arc_pack(schedule, arc, message);
    return message;
}

static void deliver(struct schedule *schedule, struct span message, struct arc arc)
{
    if (arc_wraps(arc))
        arc_unpack(schedule, message, arc);
}

void team_send(struct schedule *schedule, const struct team *team, struct arc data, int member)
{
    if (!is_skipped(team, data))
        schedule_send(schedule, message_of(schedule, team, data), team_rank(team, member));
}

void team_receive(struct schedule *schedule, const struct team *team, struct arc data, int member)
{
    if (is_skipped(team, data))
        return;
    struct span room = room_for(schedule, team, data);
    schedule_receive(schedule, room, team_rank(team, member));
    deliver(schedule, room, data);
}

void team_exchange(struct schedule *schedule, const struct team *team, struct arc out, int destination, struct arc in,
                   int source)
{
    if (is_skipped(team, out) || is_skipped(team, in)) {
        team_send(schedule, team, out, destination);
        team_receive(schedule, team, in, source);
        return;
    }
    struct span message = message_of(schedule, team, out);
    struct span room = room_for(schedule, team, in);
    schedule_exchange(schedule, message, team_rank(team, destination), room, team_rank(team, source));
    deliver(schedule, room, in);
}
