/* collectives/patterns/partial.h: the result so far of a reduction, combined in rank order.
 *
 * A reduction overwrites its operand from the higher ranks. So the result moves between two buffers, which saves
 * copying it back, and the user's send buffer is only read. */
#ifndef COLLECTIVES_PATTERNS_PARTIAL_H
#define COLLECTIVES_PATTERNS_PARTIAL_H

#include "collectives/patterns/team.h"

struct partial {
    struct span value;
    struct span inbox, unused; /* no layout: there is none yet, or none any more */
    bool read_only;            /* `value` is still the user's contribution */
};

#define NO_BUFFER ((struct span){0})

/* `buffer` may be written at will and spares one of scratch. It is NO_BUFFER, or as long as `contribution`, and may
 * be the contribution itself. */
struct partial partial_begin(struct span contribution, struct span buffer);
/* Where the next operand must be put. */
struct span partial_inbox(struct schedule *schedule, struct partial *partial);
/* Combines `operand`, an arc of the inbox, with the same elements of the value; the others become undefined.
 * An operand from lower ranks stays intact. */
void partial_absorb(struct schedule *schedule, struct partial *partial, struct arc operand, bool from_lower_ranks);

/* Receives a whole operand from `rank`, and absorbs it. */
void partial_receive(struct schedule *schedule, struct partial *partial, int rank, bool from_lower_ranks);

/* Brings the contribution of each rank left out of the team to the member that it is paired with. */
typedef void team_entry(struct schedule *schedule, struct partial *partial, const struct team *team);
/* In one message. */
team_entry partial_enter_team;
/* The two swap halves and reduce one each, and the member then gets the other result. */
team_entry partial_enter_team_by_halves;

#endif
