/* kernel/engine/excursions.h: the use of helpers by actors whose calls are safe only on the home thread.
 *
 * Such an actor goes away to a helper in the middle of its turn, for a stretch of code that touches nothing shared,
 * and comes home to go on. Its turn stays open meanwhile, and the home gives others theirs. Turns are numbered as they
 * begin, and an actor can wait for all earlier ones to close before it does something whose order shows.
 *
 * If real time is not simulated time, a round's requests wait for all its turns, so they are applied as on one thread.
 * If it is, the actors run ahead: the time that one has spent away bounds the date of its next request, and the clock
 * may go up to the least such bound. */
#ifndef KERNEL_ENGINE_EXCURSIONS_H
#define KERNEL_ENGINE_EXCURSIONS_H

#include "kernel/base/list.h"
#include "kernel/engine/engine.h"

/* Later than any. */
#define NO_TURN UINT64_MAX

/* It lies inside its owner, which must live until the turn closes, and sets the first two before each call. */
struct excursion {
    double least_date; /* of the actor's next request */
    double pace;       /* what a second of CPU time away adds to that */
    double seconds;    /* of CPU time, that it has just spent away */
    /* The engine's own. */
    struct list node;
    struct actor *actor;
    uint64_t turn;
    enum { EXCURSION_AT_HOME, EXCURSION_AWAITS_TURN, EXCURSION_AWAY } state;
    struct worker *helper;
    _Atomic double cpu_start; /* INFINITY until it runs there */
    atomic_bool is_back;
};

struct excursion_hooks {
    bool run_ahead;
    /* Called again and again on one idle helper, to find an actor worth sending away. Returns the real seconds until
     * the next call. May be NULL. */
    double (*watch)(void);
    /* Called on the home when turns have closed, with the first that is still open, or NO_TURN. May be NULL. */
    void (*turns_closed)(uint64_t first_open);
};

/* Starts the engine's helpers, of which it must have one. */
void excursions_start(struct engine *engine, struct excursion_hooks hooks);
/* Runs the open turns before that one until they close, and applies no request. For when the run is about to end. */
void excursions_close(struct excursions *excursions, uint64_t before_turn);

/* For a running actor, at home. */
uint64_t excursions_turn_of(const struct actor *actor);
bool excursions_have_earlier_turn(const struct actor *actor);
/* Whether a helper is idle, and the home would have something else to do. */
bool excursions_want_departure(const struct actor *actor);
/* Needs an earlier turn to be open. Returns once none is. */
void excursion_await_turn(struct actor *actor, struct excursion *excursion);
/* Needs a departure to be wanted. Returns on the helper. */
void excursion_go_away(struct actor *actor, struct excursion *excursion);
/* For one that is away. Returns at home, in the same turn. */
void excursion_come_home(struct actor *actor);

/* For the engine, while a turn is open. */
/* For a turn that has been left open: only once the home is off the actor's stack may a helper take it. */
void excursions_send_off(struct excursions *excursions, struct excursion *excursion);
/* Before its requests are applied. */
void excursions_end_round(struct excursions *excursions);
/* Goes on with the turns that can, and serves those that have outlived their round. */
void excursions_tend(struct excursions *excursions);
/* Whether no open turn can post a request before the next event. If one can, it first waits for that to change. */
bool excursions_let_clock_move(struct excursions *excursions);
/* The open turns that the clock does not wait for. */
size_t excursions_ahead(const struct excursions *excursions);

void excursions_destroy(struct excursions *excursions);

#endif
