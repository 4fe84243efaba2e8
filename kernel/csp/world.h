/* kernel/csp/world.h: the one simulation, and how its callers reach it.
 *
 * Processes may run at once, on several threads. While they do, the engine stands still: so a process may read what is
 * shared, and write what is its own, but changes anything else by a request or an errand. `main` and callbacks run
 * alone, and for them both take effect at once. */
#ifndef KERNEL_CSP_WORLD_H
#define KERNEL_CSP_WORLD_H

#include "kernel/base/list.h"
#include "kernel/csp/csp.h"
#include "kernel/engine/engine.h"

/* What one thing stands to lose or gain when a host goes off or on: see hosts.h. It lies inside that thing. */
struct stake {
    struct list node;
    void (*notify)(struct stake *stake);
    csp_host host;
};

/* A caller's wait for some activities. */
struct wait {
    struct engine_request request;
    struct event timer;
    struct process *process;
    csp_activity **activities;
    csp_activity *performed; /* if it is for a call that starts one activity, and cancels it when the time is up */
    double timeout;
    int count;
    int needed; /* how many more must end; 0 once it is over */
};

/* For the activity of a call that waits for it. On the caller's stack it would cost the engine a page walk. */
struct room {
    _Alignas(double) char bytes[216];
};

enum process_state { PROCESS_PLANNED, PROCESS_ALIVE, PROCESS_DORMANT, PROCESS_ENDED };

struct process {
    struct actor actor;
    struct list activities; /* that it holds */
    bool suspended, wakes_on_resuming, is_daemon, restarts;
    bool has_actor; /* the engine has yet to retire it */
    enum process_state state;
    struct stake place;
    struct wait wait;
    struct room room;
    csp_pid pid;
    struct event *errand;
    struct list holds, joiners;
    csp_function *body;
    void *data;
    struct plan *plan; /* NULL unless it comes from a deployment file */
    char name[];
};

struct world {
    struct engine engine;
    struct engine_config config;
    struct platform *platform;
    bool is_running;
    /* For what processes make on first use, and whose making changes no result. */
    pthread_mutex_t lock;
};

extern struct world world;

/* The caller, or NULL for `main` and callbacks. */
struct process *world_caller(void);

/* Reports a wrong call, and returns CSP_INVALID. */
csp_status world_misuse(const char *call, const char *format, ...) PRINTF_LIKE(2);
/* These return false after reporting one. */
bool world_has_platform(const char *call);
bool world_check_pointer(const char *call, const char *name, bool is_given);
bool world_check_amount(const char *call, const char *name, double amount);
/* Takes a value that rounding has left just below 0 as 0. */
bool world_check_duration(const char *call, const char *name, double *seconds);

/* Runs the function between rounds, when every process is either held or ready, and returns its result. */
int world_errand(int (*run)(void *argument), void *argument);

/* What the languages keep for each thread, and a process needs for itself. The Itanium C++ ABI lays the second out. */
struct language_state {
    int error;
    struct exceptions {
        void *caught;
        unsigned uncaught;
    } exceptions;
};

/* Returns the running thread's, and gives it `state` in its place. */
struct language_state world_exchange_language_state(struct language_state state);

/* Lets a process that is held go on, as soon as it is not suspended. */
void world_wake(struct process *process);

/* Processes yield in no other way. */
static inline void world_yield(struct process *self)
{
    struct language_state own = world_exchange_language_state((struct language_state){0});
    actor_yield(&self->actor);
    world_exchange_language_state(own);
}

static inline void world_post(struct process *caller, struct engine_request *request,
                              void (*apply)(struct engine_request *request))
{
    if (caller)
        actor_post(&caller->actor, request, apply);
    else
        apply(request);
}

static inline void world_schedule(struct event *event, double delay)
{
    agenda_schedule(&world.engine.agenda, event, world.engine.agenda.now + delay);
}

static inline csp_host world_host_of(const struct process *caller)
{
    return caller ? caller->place.host : CSP_NO_HOST;
}

#endif
