/* When the flows of a path end. A path at its cap has an event of its own. The paths that one link pins are a convoy
 * instead, whose rate is their level: so that link's rate changes in O(1), however many they are. */
#include "kernel/resource/path.h"

struct lane {
    struct gauge gauge;
    struct convoy paths; /* its work is in bytes for each unit of weight */
    struct agenda *agenda;
};

/* It takes the path's own convoy on from where it stood still. */
static void catch_up_with_lane(struct path *path)
{
    struct lane *lane = path->lane;
    double weight = path->share.weight;
    double left = (path->place.end_work - lane->paths.work) * weight;
    convoy_resume(&path->moving, lane->agenda, left, lane->paths.rate * weight);
    path->lane = NULL;
}

void lane_remove(struct path *path)
{
    convoy_remove(&path->lane->paths, path->lane->agenda, &path->place);
    catch_up_with_lane(path);
}

static void reach_end(struct activity *place)
{
    struct path *path = CONTAINER_OF(place, struct path, place);
    struct agenda *agenda = path->lane->agenda;
    catch_up_with_lane(path);
    agenda_schedule(agenda, &path->moving.due, agenda->now);
}

/* Each path is soon recounted, which has the lane's event set again. */
static void end_paths(struct event *event)
{
    struct lane *lane = CONTAINER_OF(event, struct lane, paths.due);
    activities_finish(convoy_take_finished(&lane->paths, lane->agenda));
}

static void place_path(struct variable *share)
{
    struct path *path = CONTAINER_OF(share, struct path, share);
    struct agenda *agenda = path->network->agenda;
    if (path->lane && &path->lane->gauge == share->bottleneck)
        return;
    path_leave_lane(path);
    if (!share->bottleneck) {
        convoy_set_rate(&path->moving, agenda, share->cap_level * share->weight);
        return;
    }
    struct lane *lane = CONTAINER_OF(share->bottleneck, struct lane, gauge);
    lane->paths.due.fire = end_paths;
    lane->agenda = agenda;
    path->lane = lane;
    path->place.finish = reach_end;
    convoy_add(&lane->paths, agenda, &path->place, convoy_halt(&path->moving, agenda) / share->weight);
}

static void set_pace(struct gauge *gauge)
{
    struct lane *lane = CONTAINER_OF(gauge, struct lane, gauge);
    if (lane->paths.count > 0)
        convoy_set_rate(&lane->paths, lane->agenda, gauge->level);
}

const struct maxmin_observer lane_observer = {place_path, set_pace, sizeof(struct lane)};
