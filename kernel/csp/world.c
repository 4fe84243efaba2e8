#include "kernel/csp/world.h"

#include <stdarg.h>

struct world world = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* Inlined, it could use the address that the variable had on another thread. */
__attribute__((noinline)) struct process *world_caller(void)
{
    struct context *context = context_running;
    return context ? CONTAINER_OF(context, struct process, actor.context) : NULL;
}

csp_status world_misuse(const char *call, const char *format, ...)
{
    enum { SHOWN_LIMIT = 20 };
    static atomic_uint_fast64_t count;
    uint64_t earlier = atomic_fetch_add(&count, 1);
    if (earlier == SHOWN_LIMIT)
        diag_error(NO_PLACE, "more calls are wrong, and will not be shown");
    if (earlier >= SHOWN_LIMIT)
        return CSP_INVALID;
    char problem[400];
    va_list values;
    va_start(values, format);
    vsnprintf(problem, sizeof problem, format, values);
    va_end(values);
    const struct process *caller = world_caller();
    if (caller)
        diag_error(NO_PLACE, "%s, in process '%s' at %.6f s: %s", call, caller->name, world.engine.agenda.now, problem);
    else
        diag_error(NO_PLACE, "%s: %s", call, problem);
    return CSP_INVALID;
}

bool world_has_platform(const char *call)
{
    if (!world.platform)
        world_misuse(call, "there is no platform; call csp_load_platform first, and check what it returns");
    return world.platform != NULL;
}

bool world_check_pointer(const char *call, const char *name, bool is_given)
{
    if (!is_given)
        world_misuse(call, "%s is NULL", name);
    return is_given;
}

bool world_check_amount(const char *call, const char *name, double amount)
{
    if (amount >= 0 && amount < INFINITY)
        return true;
    world_misuse(call, "%s is %g; give a finite number that is not negative", name, amount);
    return false;
}

bool world_check_duration(const char *call, const char *name, double *seconds)
{
    static const double ROUNDING_SECONDS = 1e-6;
    if (*seconds > -ROUNDING_SECONDS) {
        *seconds = *seconds > 0 ? *seconds : 0;
        return true;
    }
    world_misuse(call, "%s is %g; give a number that is not negative, or CSP_FOREVER", name, *seconds);
    return false;
}

/* NULL in a program with no C++. */
struct exceptions *cxx_exceptions(void) __asm__("__cxa_get_globals") __attribute__((weak, visibility("default")));

__attribute__((noinline)) struct language_state world_exchange_language_state(struct language_state state)
{
    int *error = &errno;
    struct language_state old = {.error = *error};
    *error = state.error;
    if (cxx_exceptions) {
        old.exceptions = *cxx_exceptions();
        *cxx_exceptions() = state.exceptions;
    }
    return old;
}

void world_wake(struct process *process)
{
    if (process->suspended)
        process->wakes_on_resuming = true;
    else
        actor_release(&process->actor);
}

struct errand {
    struct engine_request request;
    struct event event;
    struct process *process;
    int (*run)(void *argument);
    void *argument;
    int result;
};

static void run_errand(struct event *event)
{
    struct errand *errand = CONTAINER_OF(event, struct errand, event);
    errand->process->errand = NULL;
    errand->result = errand->run(errand->argument);
    if (!errand->process->actor.ended)
        world_wake(errand->process);
}

static void schedule_errand(struct engine_request *request)
{
    struct errand *errand = CONTAINER_OF(request, struct errand, request);
    actor_hold(&errand->process->actor);
    errand->process->errand = &errand->event;
    world_schedule(&errand->event, 0);
}

int world_errand(int (*run)(void *argument), void *argument)
{
    struct errand errand = {.event.fire = run_errand, .process = world_caller(), .run = run, .argument = argument};
    if (!errand.process)
        return run(argument);
    actor_post(&errand.process->actor, &errand.request, schedule_errand);
    world_yield(errand.process);
    return errand.result;
}
