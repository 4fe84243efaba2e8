/* Sleeps and timers. */
#include "kernel/csp/waiting.h"

struct timer {
    csp_activity activity;
    struct event event;
    double seconds;
    csp_function *ring;
    void *data;
};
FITS_A_ROOM(struct timer);

static void fire(struct event *event)
{
    struct timer *timer = CONTAINER_OF(event, struct timer, event);
    csp_function *ring = timer->ring;
    void *data = timer->data;
    activity_end(&timer->activity, CSP_OK);
    if (ring)
        ring(data);
}

static void start(csp_activity *activity)
{
    struct timer *timer = (struct timer *)activity;
    if (timer->seconds < INFINITY)
        world_schedule(&timer->event, timer->seconds);
}

static void stop(csp_activity *activity, csp_status status)
{
    (void)status;
    agenda_cancel(&world.engine.agenda, &((struct timer *)activity)->event);
}

static const struct activity_kind TIMER = {
    .doing = "sleeps for ever", .start = start, .stop = stop, .ends_by_itself = true};

static bool init(const char *call, struct timer *timer, double seconds, csp_function *ring, void *data)
{
    *timer = (struct timer){.event.fire = fire, .seconds = seconds, .ring = ring, .data = data};
    activity_init(&timer->activity, &TIMER, world_caller());
    return world_check_duration(call, "the duration", &timer->seconds);
}

csp_status csp_sleep(double seconds)
{
    struct timer *timer = waiting_room(world_caller());
    if (!init(__func__, timer, seconds, NULL, NULL))
        return CSP_INVALID;
    return waiting_perform(__func__, &timer->activity, CSP_FOREVER);
}

csp_activity *csp_start_timer(double seconds, csp_function *ring, void *data)
{
    if (!world_has_platform(__func__))
        return activity_without_platform();
    struct timer *timer = block_take(world_caller());
    return activity_launch(&timer->activity, init(__func__, timer, seconds, ring, data));
}
