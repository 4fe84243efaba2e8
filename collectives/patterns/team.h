/* collectives/patterns/team.h: the ranks that follow a pattern, numbered from 0 as its members, and their messages. */
#ifndef COLLECTIVES_PATTERNS_TEAM_H
#define COLLECTIVES_PATTERNS_TEAM_H

#include "collectives/patterns/parts.h"
#include "collectives/patterns/ranks.h"

struct team {
    const struct collective *collective;
    int me, size;
    int origin;        /* the rank that the count starts from */
    int pairs, keeper; /* of each of the first `pairs` pairs of ranks, only the even (0) or odd (1) one is a member */
    int stand_in;      /* if not 0, the rank that has taken the place of member 0 */
    bool skips_empty;  /* a message of no bytes is left out */
};

enum { NO_MEMBER = -1 };

/* Every rank, counted from `origin`. */
static inline struct team team_from(const struct collective *collective, int origin)
{
    int me = wrap_around(collective->rank - origin, collective->size);
    return (struct team){.collective = collective, .me = me, .size = collective->size, .origin = origin};
}

/* The largest team whose size is a power of two, in rank order. `me` is NO_MEMBER in the ranks left out. */
struct team team_of_power_of_two(const struct collective *collective, int keeper);
int team_member(const struct team *team, int rank);
/* `rank`, which was left out of such a team, becomes member 0 in place of rank 0. */
void team_replace_first(struct team *team, int rank);

static inline int team_rank(const struct team *team, int member)
{
    if (member == 0 && team->stand_in != 0)
        return team->stand_in;
    int position = member < team->pairs ? 2 * member + team->keeper : member + team->pairs;
    return wrap_around(position + team->origin, team->collective->size);
}

/* Whether this rank is in one of the pairs; the other is rank ^ 1. */
static inline bool team_is_paired(const struct team *team)
{
    return team->collective->rank < 2 * team->pairs;
}

/* From a part for each rank, a part for each member: one that is paired has those of both ranks. */
static inline struct parts team_parts(const struct team *team, struct parts of_ranks)
{
    of_ranks.count = team->size;
    of_ranks.pairs = team->pairs;
    return of_ranks;
}

/* Blocking transfers. An arc is one message even if it wraps. */
void team_send(struct schedule *schedule, const struct team *team, struct arc data, int member);
void team_receive(struct schedule *schedule, const struct team *team, struct arc data, int member);
void team_exchange(struct schedule *schedule, const struct team *team, struct arc out, int destination, struct arc in,
                   int source);

/* Member i starts with part i of the vector, and ends with all of it. */
typedef void allgather_pattern(struct schedule *schedule, const struct team *team, const struct parts *parts,
                               struct span vector);

#endif
