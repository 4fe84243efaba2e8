/* kernel/engine/engine.h: actors, their requests, and the loop that moves the clock.
 *
 * An actor runs on its own stack, and touches nothing that others can see: it posts requests, and yields when it
 * needs their outcome. It has a date of its own, which runs ahead of the clock as it spends time. A request takes
 * effect when the clock reaches the date at which it was posted.
 *
 * A round runs the ready actors, then applies their requests in order of actor and of posting. Rounds and due
 * events alternate until neither is left; then the links are shared anew, once, and the clock moves. */
#ifndef KERNEL_ENGINE_ENGINE_H
#define KERNEL_ENGINE_ENGINE_H

#include "kernel/context/stacks.h"
#include "kernel/engine/config.h"
#include "kernel/engine/roster.h"

/* It lies inside its owner, which must live until `apply` has been called, on the engine's stack. */
struct engine_request {
    struct engine_request *next;
    void (*apply)(struct engine_request *request);
    double date;
};

/* It lies inside its owner. Others only read it, except for `retire`. */
struct actor {
    double date;
    void *suspended;
    struct engine *engine;
    struct engine_request *first_request, **last_link;
    uint32_t number, unapplied;
    uint32_t long_modes; /* see processor.h */
    bool held, ended;
    struct event alarm;
    struct cpu *cpu;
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

struct engine {
    struct agenda agenda;
    struct network *network;
    struct network_model network_model;
    struct stacks stacks;
    ARRAY_OF(struct actor *) actors; /* by number */
    ARRAY_OF(uint32_t) free_numbers;
    uint32_t living;
    uint32_t long_modes; /* as the last actor left them */
    struct roster ready, round;
    void *suspended;
    void (*errand)(struct actor *actor); /* see engine_visit */
};

/* Makes `stacks` for the first `actors` actors. Returns false after reporting an error. The arguments must outlive the
 * engine. */
bool engine_init(struct engine *engine, const struct engine_config *config, struct platform *platform, uint32_t actors);
void engine_destroy(struct engine *engine);
/* The actor starts at the current date, and ends when `body` returns or calls actor_end. Not for a running actor to
 * call: it posts a request that does. */
void engine_spawn(struct engine *engine, struct actor *actor, void (*body)(struct actor *actor), struct cpu *cpu,
                  struct stack stack);
/* Simulates the current date, and moves the clock to the next. Returns false when nothing is left to happen: actors
 * that still live are then deadlocked. */
bool engine_step(struct engine *engine);
/* Calls `errand` on the stack of an actor that has yielded, and leaves the actor as it was. */
void engine_visit(struct engine *engine, struct actor *actor, void (*errand)(struct actor *actor));

/* For a running actor. */

/* Returns once its requests have been applied, the clock has reached its date, and nothing holds it. */
void actor_yield(struct actor *actor);
/* Returns true if the actor's date already accounts for the flops. Otherwise it must yield next, and `computation`
 * must live until it resumes. */
bool actor_compute(struct actor *actor, struct computation *computation, double flops);
/* What it has posted still takes effect. */
_Noreturn void actor_end(struct actor *actor);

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

/* From the last request before a yield: keeps the actor from resuming until it is released. */
static inline void actor_hold(struct actor *actor)
{
    actor->held = true;
}

void actor_release(struct actor *actor);

#endif
