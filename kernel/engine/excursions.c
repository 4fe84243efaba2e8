#include "kernel/engine/excursions.h"

#include "kernel/base/real_time.h"
#include "kernel/engine/stats.h"

#include <math.h>
#include <stdlib.h>

/* The helper's clock runs on for a moment after the actor has left it. */
static const double UNSURE_SECONDS = 20e-6;
/* Spares the home from waking at every event while the clock follows a burst. */
static const double LEAST_WAIT_SECONDS = 50e-6;

struct berth {
    _Alignas(PROCESSOR_LINE_BYTES) struct excursion *_Atomic guest;
    clockid_t cpu_clock;
};

struct excursions {
    struct engine *engine;
    struct excursion_hooks hooks;
    struct berth *berths; /* by worker */
    struct list open;     /* by turn */
};

static struct excursion *excursion_at(const struct list *node)
{
    return CONTAINER_OF(node, struct excursion, node);
}

static struct worker *home_of(const struct excursions *excursions)
{
    return &excursions->engine->workers.all[0];
}

static struct worker *first_idle_helper(const struct excursions *excursions)
{
    struct workers *workers = &excursions->engine->workers;
    for (uint32_t i = 1; i < workers->count; i++)
        if (!atomic_load(&excursions->berths[i].guest))
            return &workers->all[i];
    return NULL;
}

static void host(struct excursions *excursions, struct worker *helper, struct excursion *guest)
{
    struct worker *next_watcher = first_idle_helper(excursions);
    if (next_watcher)
        bell_ring(&next_watcher->bell);
    double start = real_seconds(CLOCK_THREAD_CPUTIME_ID);
    atomic_store(&guest->cpu_start, start);
    context_resume(&helper->seat, &guest->actor->context);
    guest->seconds = real_seconds(CLOCK_THREAD_CPUTIME_ID) - start;
    atomic_store(&guest->is_back, true);
    atomic_store(&excursions->berths[helper->seat.number].guest, NULL);
    bell_ring(&home_of(excursions)->bell);
}

static void help(struct worker *helper)
{
    struct excursions *excursions = CONTAINER_OF(helper->workers, struct engine, workers)->excursions;
    for (uint32_t heard = bell_rings(&helper->bell); !atomic_load(&helper->workers->stopping);) {
        struct excursion *guest = atomic_load(&excursions->berths[helper->seat.number].guest);
        if (guest)
            host(excursions, helper, guest);
        else if (excursions->hooks.watch && first_idle_helper(excursions) == helper)
            bell_wait(&helper->bell, heard, excursions->hooks.watch());
        else
            bell_wait(&helper->bell, heard, INFINITY);
        heard = bell_rings(&helper->bell);
    }
}

void excursions_start(struct engine *engine, struct excursion_hooks hooks)
{
    struct excursions *excursions = xmalloc(sizeof *excursions);
    *excursions =
        (struct excursions){engine, hooks, .berths = xcalloc_aligned(engine->workers.count, sizeof(struct berth))};
    list_init(&excursions->open);
    engine->excursions = excursions;
    workers_start(&engine->workers, help);
    for (uint32_t i = 1; i < engine->workers.count; i++)
        pthread_getcpuclockid(engine->workers.all[i].thread.handle, &excursions->berths[i].cpu_clock);
}

void excursions_destroy(struct excursions *excursions)
{
    if (excursions)
        free(excursions->berths);
    free(excursions);
}

uint64_t excursions_turn_of(const struct actor *actor)
{
    return actor->excursion ? actor->excursion->turn : actor->engine->newest_turn;
}

bool excursions_have_earlier_turn(const struct actor *actor)
{
    const struct engine *engine = actor->engine;
    return engine->open_turns > 0 && excursion_at(engine->excursions->open.next) != actor->excursion;
}

static struct excursion *first_to_go_on(const struct excursions *excursions, uint64_t before_turn)
{
    for (const struct list *node = excursions->open.next; node != &excursions->open; node = node->next) {
        struct excursion *excursion = excursion_at(node);
        if (excursion->turn >= before_turn)
            break;
        if (excursion->state == EXCURSION_AWAY
                ? atomic_load(&excursion->is_back)
                : excursion->state == EXCURSION_AWAITS_TURN && node == excursions->open.next)
            return excursion;
    }
    return NULL;
}

bool excursions_want_departure(const struct actor *actor)
{
    const struct engine *engine = actor->engine;
    const struct excursions *excursions = engine->excursions;
    if (!first_idle_helper(excursions))
        return false;
    return engine->newest_turn < engine->last_turn_of_round || first_to_go_on(excursions, NO_TURN) ||
           (excursions->hooks.run_ahead && engine->living > 1);
}

static void leave_open(struct actor *actor, struct excursion *excursion)
{
    struct excursions *excursions = actor->engine->excursions;
    if (!actor->excursion) {
        excursion->actor = actor;
        excursion->turn = actor->engine->newest_turn;
        list_append(&excursions->open, &excursion->node);
        excursions->engine->open_turns++;
        actor->excursion = excursion;
    }
    context_suspend(&actor->context);
}

void excursion_await_turn(struct actor *actor, struct excursion *excursion)
{
    excursion->state = EXCURSION_AWAITS_TURN;
    leave_open(actor, excursion);
}

void excursion_go_away(struct actor *actor, struct excursion *excursion)
{
    excursion->state = EXCURSION_AWAY;
    excursion->helper = first_idle_helper(actor->engine->excursions);
    atomic_store(&excursion->cpu_start, INFINITY);
    atomic_store(&excursion->is_back, false);
    leave_open(actor, excursion);
}

void excursion_come_home(struct actor *actor)
{
    context_suspend(&actor->context);
}

void excursions_send_off(struct excursions *excursions, struct excursion *excursion)
{
    if (excursion->state != EXCURSION_AWAY)
        return;
    atomic_store(&excursions->berths[excursion->helper->seat.number].guest, excursion);
    bell_ring(&excursion->helper->bell);
}

static void close_turn(struct excursions *excursions, struct excursion *excursion)
{
    list_remove(&excursion->node);
    excursions->engine->open_turns--;
    excursion->actor->excursion = NULL;
    if (excursions->hooks.turns_closed)
        excursions->hooks.turns_closed(excursions->engine->open_turns > 0 ? excursion_at(excursions->open.next)->turn
                                                                          : NO_TURN);
}

static void go_on(struct excursions *excursions, struct excursion *excursion)
{
    struct engine *engine = excursions->engine;
    struct actor *actor = excursion->actor;
    if (engine->stats && excursion->state == EXCURSION_AWAY) {
        engine->stats->excursions++;
        engine->stats->seconds_away += excursion->seconds;
    }
    excursion->state = EXCURSION_AT_HOME;
    agenda_cancel(&engine->agenda, &actor->alarm);
    if (!actor->first_request)
        actor->last_link = &actor->first_request;
    stats_enter(engine->stats, STAGE_TURNS);
    context_resume(engine_home(engine), &actor->context);
    if (excursion->state == EXCURSION_AT_HOME)
        close_turn(excursions, excursion);
    else
        excursions_send_off(excursions, excursion);
}

static void await_return(struct excursions *excursions, uint64_t before_turn, double seconds)
{
    uint32_t heard = bell_rings(&home_of(excursions)->bell);
    stats_enter(excursions->engine->stats, STAGE_WAITING);
    if (!first_to_go_on(excursions, before_turn))
        bell_wait(&home_of(excursions)->bell, heard, seconds);
}

void excursions_close(struct excursions *excursions, uint64_t before_turn)
{
    while (excursions->engine->open_turns > 0 && excursion_at(excursions->open.next)->turn < before_turn) {
        struct excursion *excursion = first_to_go_on(excursions, before_turn);
        if (excursion)
            go_on(excursions, excursion);
        else
            await_return(excursions, before_turn, INFINITY);
    }
}

void excursions_end_round(struct excursions *excursions)
{
    if (!excursions->hooks.run_ahead)
        excursions_close(excursions, NO_TURN);
}

void excursions_tend(struct excursions *excursions)
{
    for (struct excursion *excursion;
         excursions->engine->open_turns > 0 && (excursion = first_to_go_on(excursions, NO_TURN));) {
        struct actor *actor = excursion->actor;
        go_on(excursions, excursion);
        stats_enter(excursions->engine->stats, STAGE_REQUESTS);
        if (excursion->turn <= excursions->engine->last_served_turn)
            actor_serve(actor);
    }
}

/* The real seconds that must pass before the actor is sure to post nothing by `date`. */
static double seconds_short_of(const struct excursions *excursions, struct excursion *excursion, double date)
{
    if (excursion->least_date >= date)
        return 0;
    if (excursion->state != EXCURSION_AWAY || excursion->pace == 0)
        return INFINITY;
    double spent = real_seconds(excursions->berths[excursion->helper->seat.number].cpu_clock) -
                   atomic_load(&excursion->cpu_start) - UNSURE_SECONDS;
    if (atomic_load(&excursion->is_back))
        return INFINITY;
    return (date - excursion->least_date) / excursion->pace - fmax(0, spent);
}

bool excursions_let_clock_move(struct excursions *excursions)
{
    double date = agenda_next_date(&excursions->engine->agenda);
    double seconds = 0;
    for (struct list *node = excursions->open.next; node != &excursions->open; node = node->next)
        seconds = fmax(seconds, seconds_short_of(excursions, excursion_at(node), date));
    if (seconds > 0)
        await_return(excursions, NO_TURN, seconds < 1 ? fmax(seconds, LEAST_WAIT_SECONDS) : 1);
    return seconds == 0;
}

size_t excursions_ahead(const struct excursions *excursions)
{
    return excursions->hooks.run_ahead ? excursions->engine->open_turns : 0;
}
