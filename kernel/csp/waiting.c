#include "kernel/csp/waiting.h"

#include "kernel/csp/run.h"

static void time_out(struct event *timer)
{
    struct wait *wait = CONTAINER_OF(timer, struct wait, timer);
    if (wait->performed)
        activity_cancel(wait->performed, CSP_TIMEOUT);
    else
        wait_end(wait);
}

static int count_ended(csp_activity *const *activities, int count)
{
    int ended = 0;
    for (int i = 0; i < count; i++)
        ended += activities[i] && activities[i]->status != CSP_PENDING;
    return ended;
}

static void begin(struct engine_request *request)
{
    struct wait *wait = CONTAINER_OF(request, struct wait, request);
    if (wait->performed)
        activity_start(wait->performed);
    int ended = count_ended(wait->activities, wait->count);
    wait->needed = ended < wait->needed ? wait->needed - ended : 0;
    if (wait->needed == 0)
        return;
    for (int i = 0; i < wait->count; i++)
        if (wait->activities[i])
            wait->activities[i]->wait = wait;
    if (wait->timeout < INFINITY)
        world_schedule(&wait->timer, wait->timeout);
    if (wait->process)
        actor_hold(&wait->process->actor);
}

static struct wait *prepare(struct process *caller, csp_activity **activities, int count, int needed, double timeout)
{
    static struct wait of_main;
    struct wait *wait = caller ? &caller->wait : &of_main;
    wait->timer.fire = time_out;
    wait->process = caller;
    wait->activities = activities;
    wait->performed = NULL;
    wait->timeout = timeout;
    wait->count = count;
    wait->needed = needed;
    return wait;
}

/* Returns false if `main` is deadlocked. */
static inline bool await(struct wait *wait)
{
    world_post(wait->process, &wait->request, begin);
    if (wait->process) {
        world_yield(wait->process);
        return true;
    }
    if (run_until_zero(&wait->needed))
        return true;
    wait_clear(wait);
    return false;
}

void *waiting_room(struct process *caller)
{
    static struct room of_main, of_callbacks;
    if (caller)
        return &caller->room;
    return world.is_running ? &of_callbacks : &of_main;
}

static inline bool may_wait(const char *call, const struct process *caller, double *timeout)
{
    if (!caller && world.is_running) {
        world_misuse(call, "a callback may not wait; start the activity, and give it a callback with csp_on_end");
        return false;
    }
    return (caller || world_has_platform(call)) && world_check_duration(call, "the timeout", timeout);
}

csp_status waiting_perform(const char *call, csp_activity *activity, double timeout)
{
    struct process *caller = activity->owner;
    if (!may_wait(call, caller, &timeout))
        return CSP_INVALID;
    activity->is_in_room = true;
    if (caller)
        list_append(&caller->activities, &activity->node);
    struct wait *wait = prepare(caller, NULL, 1, 1, timeout);
    wait->performed = activity;
    wait->activities = &wait->performed;
    if (!await(wait))
        activity_cancel(activity, CSP_DEADLOCK);
    list_remove(&activity->node);
    return activity->status;
}

/* Returns how many handles are not NULL, or CSP_INVALID. */
static int check_handles(const char *call, const struct process *caller, csp_activity *const *activities, int count)
{
    if (count < 0)
        return world_misuse(call, "the count is %d; it cannot be negative", count);
    if (count > 0 && !world_check_pointer(call, "the array", activities))
        return CSP_INVALID;
    for (int i = 0; i < count; i++) {
        if (activities[i] && !activity_check(call, caller, activities[i]))
            return CSP_INVALID;
        if (activities[i])
            activities[i]->is_counted = false;
    }
    int given = 0;
    for (int i = 0; i < count; i++) {
        if (!activities[i])
            continue;
        if (activities[i]->is_counted)
            return world_misuse(call, "the handle at position %d is in the array twice", i);
        activities[i]->is_counted = true;
        given++;
    }
    return given;
}

/* Returns CSP_OK once one of them has ended, or all of them. */
static csp_status await_some(const char *call, csp_activity **activities, int count, bool needs_all, double timeout)
{
    struct process *caller = world_caller();
    int given = may_wait(call, caller, &timeout) ? check_handles(call, caller, activities, count) : CSP_INVALID;
    if (given < 0)
        return CSP_INVALID;
    if (given == 0 && !needs_all)
        return CSP_NOT_FOUND;
    int needed = needs_all ? given : 1;
    if (count_ended(activities, count) >= needed)
        return CSP_OK;
    if (!await(prepare(caller, activities, count, needed, timeout)))
        return CSP_DEADLOCK;
    return count_ended(activities, count) >= needed ? CSP_OK : CSP_TIMEOUT;
}

csp_status csp_wait(csp_activity **activity, double timeout)
{
    struct process *caller = world_caller();
    if (!world_check_pointer(__func__, "the address of the handle", activity) ||
        !activity_check(__func__, caller, *activity))
        return CSP_INVALID;
    csp_status status = await_some(__func__, activity, 1, true, timeout);
    return status == CSP_OK ? activity_collect(caller, activity) : status;
}

csp_status csp_wait_any(csp_activity **activities, int count, double timeout, int *position)
{
    if (!world_check_pointer(__func__, "the address of the position", position))
        return CSP_INVALID;
    *position = -1;
    csp_status status = await_some(__func__, activities, count, false, timeout);
    for (int i = 0; status == CSP_OK && i < count; i++) {
        if (activities[i] && activities[i]->status != CSP_PENDING) {
            *position = i;
            return activity_collect(world_caller(), &activities[i]);
        }
    }
    return status;
}

csp_status csp_wait_all(csp_activity **activities, int count, double timeout)
{
    csp_status status = await_some(__func__, activities, count, true, timeout);
    if (status != CSP_OK)
        return status;
    for (int i = 0; i < count; i++) {
        csp_status own = activities[i] ? activity_collect(world_caller(), &activities[i]) : CSP_OK;
        status = status == CSP_OK ? own : status;
    }
    return status;
}
