#include "collectives/patterns/halving.h"

/* The aligned run of `width` parts that includes `part`. */
static struct arc half_with(const struct parts *parts, struct span vector, int part, int width)
{
    return parts_arc(parts, vector, part & -width, width);
}

static int distance_nearest_first(const struct team *team, int width)
{
    return team->size / 2 / width;
}

int halving_reduce(struct schedule *schedule, const struct team *team, const struct parts *parts,
                   struct partial *partial, enum halving_order order)
{
    int own = order == NEAREST_FIRST ? mirror_bits(team->me, team->size) : team->me;
    for (int width = team->size / 2; width > 0; width /= 2) {
        int partner = team->me ^ (order == NEAREST_FIRST ? distance_nearest_first(team, width) : width);
        struct arc kept = half_with(parts, partial_inbox(schedule, partial), own, width);
        team_exchange(schedule, team, half_with(parts, partial->value, own ^ width, width), partner, kept, partner);
        partial_absorb(schedule, partial, kept, partner < team->me);
    }
    return own;
}

void halving_allgather(struct schedule *schedule, const struct team *team, const struct parts *parts,
                       struct span vector)
{
    int own = mirror_bits(team->me, team->size);
    for (int width = 1; width < team->size; width *= 2) {
        int partner = team->me ^ distance_nearest_first(team, width);
        team_exchange(schedule, team, half_with(parts, vector, own, width), partner,
                      half_with(parts, vector, own ^ width, width), partner);
    }
}

void halving_gather(struct schedule *schedule, const struct team *team, const struct parts *parts, struct span vector,
                    int collector)
{
    int own = mirror_bits(team->me, team->size);
    for (int width = 1; width < team->size; width *= 2) {
        int distance = distance_nearest_first(team, width);
        if ((team->me ^ collector) & distance) {
            team_send(schedule, team, half_with(parts, vector, own, width), team->me ^ distance);
            return;
        }
        team_receive(schedule, team, half_with(parts, vector, own ^ width, width), team->me ^ distance);
    }
}
