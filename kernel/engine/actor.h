/* kernel/engine/actor.h: an actor runs on its own stack, and touches nothing that others can see: it posts requests,
 * and yields when it needs their outcome. It has a date of its own, which runs ahead of the clock as it spends time.
 * A request takes effect when the clock reaches the date at which it was posted. */
#ifndef KERNEL_ENGINE_ACTOR_H
#define KERNEL_ENGINE_ACTOR_H

#include "kernel/context/context.h"
#include "kernel/resource/cpu.h"

/* It lies inside its owner, which must live until `apply` has been called, on the engine's stack. */
struct engine_request {
    struct engine_request *next;
    void (*apply)(struct engine_request *request);
    double date;
};

/* It lies inside its owner. Others only read it, except for `retire`, and `stack` until it first runs. */
struct actor {
    struct context context;
    double date;
    struct engine *engine;
    struct engine_request *first_request, **last_link;
    uint32_t number, unapplied;
    uint16_t worker; /* that runs it */
    bool held, ended;
    bool listed;                 /* for the next round */
    struct excursion *excursion; /* NULL unless its turn is open: see excursions.h */
    struct event alarm;
    struct cpu *cpu; /* may be NULL if it never calls actor_compute */
    struct stack stack;
    void (*body)(struct actor *actor);
    void (*retire)(struct actor *actor); /* if set, called once it has ended and the engine is done with it */
};

struct computation {
    struct engine_request request;
    struct cpu_task task;
    struct actor *actor;
    double flops;
};

/* For a running actor. */

/* Returns once its requests have been applied, the clock has reached its date, and nothing holds it. */
void actor_yield(struct actor *actor);
/* Returns true if the actor's date already accounts for the flops. Otherwise it must yield next, and `computation`
 * must live until it resumes. */
bool actor_compute(struct actor *actor, struct computation *computation, double flops);
/* What it has posted still takes effect. */
_Noreturn void actor_end(struct actor *actor);

/* With a steady core to itself, computing is a mere delay. */
static inline bool actor_computes_alone(const struct actor *actor)
{
    return actor->cpu->users <= actor->cpu->cores && !actor->cpu->variation;
}

static inline void actor_delay(struct actor *actor, double seconds)
{
    actor->date += seconds;
}

static inline void actor_post(struct actor *actor, struct engine_request *request,
                              void (*apply)(struct engine_request *request))
{
    *request = (struct engine_request){NULL, apply, actor->date};
    *actor->last_link = request;
    actor->last_link = &request->next;
    actor->unapplied++;
}

/* For the engine's side: requests and events. */

/* Keeps the actor from resuming until it is released. From its last request before a yield, or from an event. */
static inline void actor_hold(struct actor *actor)
{
    actor->held = true;
}

void actor_release(struct actor *actor);
/* Ends the actor where it stands. From an event, and for one that has no request left. */
void actor_stop(struct actor *actor);

/* For this folder. */

void actor_prepare(struct actor *actor);
/* Applies its requests that are due, then sees to what it needs next. */
void actor_serve(struct actor *actor);

/* Runs it until it yields, on the worker that has this seat. It is inlined, as are its callers, because the processor
 * mispredicts every return that follows a switch. */
static inline __attribute__((always_inline)) void actor_take_turn(struct actor *actor, struct seat *seat, double now)
{
    actor->listed = false;
    if (actor->held || actor->ended)
        return;
    if (!actor->context.suspended && !actor->context.extras)
        actor_prepare(actor);
    if (actor->date < now)
        actor->date = now;
    actor->last_link = &actor->first_request;
    actor->unapplied = 0;
    actor->worker = (uint16_t)seat->number;
    context_resume(seat, &actor->context);
}

#endif
