/* Each side of a binary tree carries one half of the buffer, and neighbours from the two sides then swap halves.
 * Counting from the root, the odd ranks are on the first side. */
#include "collectives/algorithms.h"
#include "collectives/bcast/bytes.h"
#include "collectives/patterns/pipeline.h"

static void feed_both_sides(struct schedule *schedule, const struct family *family, const struct segmented halves[2])
{
    for (size_t index = 0; index < halves[0].count; index++) {
        for (int side = 0; side < lesser_of(2, family->count); side++)
            if (index < halves[side].count)
                schedule_send(schedule, pipeline_segment(&halves[side], index), family->children[side]);
        schedule_recycle(schedule, NO_STEP);
    }
}

static void carry_half(struct schedule *schedule, const struct family *family, const struct segmented *half)
{
    if (family->count > 0) {
        pipeline_down(schedule, family, half, CHILDREN_IN_TURN);
        return;
    }
    /* A leaf posts no receive ahead. */
    for (size_t index = 0; index < half->count; index++) {
        schedule_receive(schedule, pipeline_segment(half, index), family->parent);
        schedule_recycle(schedule, NO_STEP);
    }
}

/* The last rank may have no neighbour, and then the root stands in. */
static void swap_halves(struct schedule *schedule, const struct team *team, const struct segmented halves[2])
{
    int last = team->size - 1;
    int side = 1 - team->me % 2;
    if (team->me == 0) {
        if (last % 2 == 1)
            schedule_send(schedule, halves[1].vector, team_rank(team, last));
    } else if (team->me == last && side == 0) {
        schedule_receive(schedule, halves[1].vector, team_rank(team, 0));
    } else {
        int neighbour = team_rank(team, side == 0 ? team->me + 1 : team->me - 1);
        schedule_exchange(schedule, halves[side].vector, neighbour, halves[1 - side].vector, neighbour);
    }
}

void bcast_split_binary(struct schedule *schedule, const struct collective *collective)
{
    struct team team = team_from(collective, collective->root);
    struct family family = shape_binary(schedule, &team);
    struct span vector = bcast_open_bytes(schedule, collective);
    struct parts parts = parts_even(vector.count, 2);
    struct segmented halves[2];
    for (int side = 0; side < 2; side++)
        halves[side] = pipeline_cut(parts_at(&parts, vector, side), collective->tuning.segment);

    if (team.me == 0)
        feed_both_sides(schedule, &family, halves);
    else
        carry_half(schedule, &family, &halves[1 - team.me % 2]);
    swap_halves(schedule, &team, halves);
    bcast_close_bytes(schedule, collective, vector);
}
