#include "kernel/csp/activity.h"

/* A callback runs as an event of its own, where it may do anything. */
struct notice {
    struct engine_request request;
    struct event event;
    csp_callback *callback;
    void *data;
    csp_status status;
};
FITS_A_BLOCK(struct notice);

static csp_activity without_platform = {.status = CSP_INVALID, .is_in_room = true};

static void call_back(struct event *event)
{
    struct notice notice = *CONTAINER_OF(event, struct notice, event);
    block_give(NULL, CONTAINER_OF(event, struct notice, event));
    notice.callback(notice.status, notice.data);
}

static void schedule_notice(struct engine_request *request)
{
    world_schedule(&CONTAINER_OF(request, struct notice, request)->event, 0);
}

static void post_notice(struct process *caller, const csp_activity *activity)
{
    struct notice *notice = block_take(caller);
    *notice = (struct notice){
        .event.fire = call_back, .callback = activity->callback, .data = activity->data, .status = activity->status};
    world_post(caller, &notice->request, schedule_notice);
}

static size_t mains_count;

static bool counts_as_mains(const csp_activity *activity)
{
    return !activity->owner && activity->kind->ends_by_itself;
}

bool activity_of_main_goes_on(void)
{
    return mains_count > 0;
}

void activity_start(csp_activity *activity)
{
    mains_count += counts_as_mains(activity);
    activity->has_started = true;
    activity->kind->start(activity);
}

static void apply_start(struct engine_request *request)
{
    activity_start(CONTAINER_OF(request, csp_activity, request));
}

csp_activity *activity_launch(csp_activity *activity, bool valid)
{
    if (activity->owner)
        list_append(&activity->owner->activities, &activity->node);
    if (valid)
        world_post(activity->owner, &activity->request, apply_start);
    else
        activity->status = CSP_INVALID;
    return activity;
}

csp_activity *activity_without_platform(void)
{
    list_init(&without_platform.node);
    return &without_platform;
}

void activity_free(const struct process *caller, csp_activity *activity)
{
    list_remove(&activity->node);
    if (!activity->is_in_room)
        block_give(caller, activity);
}

void wait_clear(struct wait *wait)
{
    agenda_cancel(&world.engine.agenda, &wait->timer);
    for (int i = 0; i < wait->count; i++)
        if (wait->activities[i])
            wait->activities[i]->wait = NULL;
    wait->needed = 0;
}

void wait_end(struct wait *wait)
{
    wait_clear(wait);
    if (wait->process)
        world_wake(wait->process);
}

void activity_end(csp_activity *activity, csp_status status)
{
    activity->status = status;
    mains_count -= activity->has_started && counts_as_mains(activity);
    if (activity->wait && --activity->wait->needed == 0)
        wait_end(activity->wait);
    if (activity->is_part)
        activity->callback(status, activity->data);
    else if (activity->callback)
        post_notice(NULL, activity);
    if (activity->is_detached)
        activity_free(NULL, activity);
}

void activity_cancel(csp_activity *activity, csp_status status)
{
    if (activity->status != CSP_PENDING)
        return;
    if (activity->has_started)
        activity->kind->stop(activity, status);
    activity_end(activity, status);
}

bool activity_check(const char *call, const struct process *caller, const csp_activity *activity)
{
    if (!activity)
        world_misuse(call, "the handle is NULL; it has been collected or detached already");
    else if (activity->owner != caller)
        world_misuse(call, "another caller started this activity, and only that one may use it");
    return activity && activity->owner == caller;
}

/* A callback could otherwise free what `main` is waiting for. */
static bool check_handle(const char *call, const struct process *caller, csp_activity *const *handle)
{
    if (!world_check_pointer(call, "the address of the handle", handle) || !activity_check(call, caller, *handle))
        return false;
    if ((*handle)->wait)
        world_misuse(call, "main is waiting for this activity");
    return !(*handle)->wait;
}

csp_status activity_collect(const struct process *caller, csp_activity **handle)
{
    csp_status status = (*handle)->status;
    activity_free(caller, *handle);
    *handle = NULL;
    return status;
}

csp_status csp_test(csp_activity **activity)
{
    enum { MOST_TESTS_AT_A_DATE = 100000 };
    struct process *caller = world_caller();
    if (!check_handle(__func__, caller, activity))
        return CSP_INVALID;
    csp_activity *tested = *activity;
    if (caller && tested->status == CSP_PENDING)
        world_yield(caller);
    if (tested->status != CSP_PENDING)
        return activity_collect(caller, activity);
    tested->tests = tested->tested_at == world.engine.agenda.now ? tested->tests + 1 : 0;
    tested->tested_at = world.engine.agenda.now;
    if (tested->tests < MOST_TESTS_AT_A_DATE)
        return CSP_PENDING;
    tested->tests = 0;
    return world_misuse(__func__, "a test takes no time, so this loop cannot end; sleep between tests, or wait");
}

static int cancel(void *activity)
{
    activity_cancel(activity, CSP_CANCELLED);
    return 0;
}

csp_status csp_cancel(csp_activity **activity)
{
    struct process *caller = world_caller();
    if (!check_handle(__func__, caller, activity))
        return CSP_INVALID;
    if ((*activity)->status == CSP_PENDING)
        world_errand(cancel, *activity);
    return activity_collect(caller, activity);
}

csp_status csp_detach(csp_activity **activity)
{
    struct process *caller = world_caller();
    if (!check_handle(__func__, caller, activity))
        return CSP_INVALID;
    if ((*activity)->status != CSP_PENDING)
        return activity_collect(caller, activity) == CSP_INVALID ? CSP_INVALID : CSP_OK;
    (*activity)->is_detached = true;
    list_remove(&(*activity)->node);
    list_init(&(*activity)->node);
    *activity = NULL;
    return CSP_OK;
}

csp_status csp_on_end(csp_activity *activity, csp_callback *callback, void *data)
{
    struct process *caller = world_caller();
    if (!world_has_platform(__func__) || !activity_check(__func__, caller, activity) ||
        !world_check_pointer(__func__, "the callback", callback))
        return CSP_INVALID;
    if (activity->callback)
        return world_misuse(__func__, "this activity has a callback already");
    activity->callback = callback;
    activity->data = data;
    if (activity->status != CSP_PENDING)
        post_notice(caller, activity);
    return CSP_OK;
}
