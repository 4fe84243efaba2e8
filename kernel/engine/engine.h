/* kernel/engine/engine.h: the loop that runs actors and moves the clock.
 *
 * A round gives each ready actor a turn, which lasts until it yields, then applies their requests in order of actor
 * and of posting. Rounds and due events alternate until neither is left; then the links are shared anew, once, and
 * the clock moves. Only turns ever leave the home thread, so the number of workers changes no result. */
#ifndef KERNEL_ENGINE_ENGINE_H
#define KERNEL_ENGINE_ENGINE_H

#include "kernel/context/workers.h"
#include "kernel/engine/actor.h"
#include "kernel/engine/config.h"
#include "kernel/engine/roster.h"

/* It must not move. */
struct engine {
    struct agenda agenda;
    struct network *network;
    struct network_model network_model;
    ARRAY_OF(struct actor *) actors; /* by number */
    ARRAY_OF(uint32_t) free_numbers;
    uint32_t living;
    struct roster ready, round;
    enum factory factory;
    enum synchro synchro;
    struct workers workers;
    /* At most one of these two gives the helpers work. */
    struct crew *crew;
    struct excursions *excursions;
    /* For excursions. Turns are numbered from 1 as they begin. */
    uint64_t newest_turn, last_turn_of_round, last_served_turn;
    size_t open_turns;
    /* Fetches what an actor's requests will touch; and, when that has had time to come, what it points to. May be NULL.
     */
    void (*foresee)(const struct actor *actor, bool further);
    struct stats *stats;                 /* or NULL */
    void (*errand)(struct actor *actor); /* see engine_visit */
};

/* Returns false after reporting an error. The arguments must outlive the engine. */
bool engine_init(struct engine *engine, const struct engine_config *config, struct platform *platform);
void engine_destroy(struct engine *engine);
/* The actor starts at the current date, and ends when `body` returns or calls actor_end. Not for a running actor to
 * call: it posts a request that does. */
void engine_spawn(struct engine *engine, struct actor *actor, void (*body)(struct actor *actor), struct cpu *cpu,
                  struct stack stack);

/* Simulates all that happens at the current date. */
void engine_run_date(struct engine *engine);
/* Then moves the clock to the next date, if one comes by `limit`. If not, it moves the clock to the limit, unless that
 * is INFINITY, and returns false: with no limit, actors that still live are then deadlocked. */
bool engine_advance(struct engine *engine, double limit);
/* Both, with no limit. */
bool engine_step(struct engine *engine);
/* How many things are under way that will come to an end by themselves. */
size_t engine_pending(const struct engine *engine);
/* Calls `errand` on the stack of an actor that has yielded, and leaves the actor as it was. */
void engine_visit(struct engine *engine, struct actor *actor, void (*errand)(struct actor *actor));

static inline struct seat *engine_home(struct engine *engine)
{
    return &engine->workers.all[0].seat;
}

/* Gives their turns to the actors of the round from position `first` up to `end`. */
void engine_give_turns(struct engine *engine, struct seat *seat, uint32_t first, uint32_t end);

#endif
