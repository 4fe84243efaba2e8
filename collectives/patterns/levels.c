#include "collectives/patterns/levels.h"

static struct level_view view_of(const struct collective *whole, enum level level, int rank, int size, const int *ranks)
{
    struct level_view view = {*whole, ranks};
    view.collective.rank = rank;
    view.collective.size = size;
    view.collective.nodes = NULL;
    view.collective.level = level;
    return view;
}

struct level_view level_within(const struct collective *whole)
{
    const struct node_map *map = whole->nodes;
    int position = node_position(map, whole->rank);
    if (!map || map->count == 1)
        return view_of(whole, LEVEL_WITHIN, position, map ? whole->size : 1, NULL);
    const int *start = &map->starts[map->nodes[whole->rank]];
    return view_of(whole, LEVEL_WITHIN, position, start[1] - start[0], &map->members[start[0]]);
}

struct level_view level_across(const struct collective *whole)
{
    const struct node_map *map = whole->nodes;
    return view_of(whole, LEVEL_ACROSS, node_of(map, whole->rank), map ? map->count : whole->size,
                   map ? map->leaders : NULL);
}

void level_build(struct schedule *schedule, const struct level_view *level, schedule_builder *build,
                 struct collective phase)
{
    /* A rank that is alone has nothing to send, and no rule may refuse it. */
    if (phase.size == 1) {
        if (phase.out.first.layout)
            schedule_copy(schedule, phase.out.first, phase.in.first);
        return;
    }
    schedule->ranks = level->ranks;
    build(schedule, &phase);
    schedule->ranks = NULL;
}
