#include "kernel/engine/engine.h"

#include "kernel/engine/crew.h"
#include "kernel/engine/excursions.h"
#include "kernel/engine/stats.h"

#include <math.h>
#include <stdlib.h>

/* A large round outgrows the caches. Each actor is fetched some places ahead, and what it points to a step later. */
enum { FETCH_STEP = 3, FETCHED_LINES = 8, LEAST_FETCHED_ROUND = 64 };

bool engine_init(struct engine *engine, const struct engine_config *config, struct platform *platform)
{
    if (config->threads > WORKER_LIMIT || config->threads - floor(config->threads) > 0)
        return diag_error(NO_PLACE, "contexts/nthreads is %g; give a whole number up to %d, or auto", config->threads,
                          WORKER_LIMIT);
    *engine = (struct engine){.agenda = agenda_with_precision(config->precision),
                              .network_model = engine_network_model(config),
                              .factory = config->factory <= FACTORY_THREAD ? config->factory : FACTORY_ASSEMBLY,
                              .synchro = config->synchro};
    workers_init(&engine->workers, config->threads >= 1 ? (uint32_t)config->threads : 0, engine->synchro);
    engine->network = network_create(&engine->network_model, &engine->agenda, platform_route, platform);
    engine->stats = config->keeps_stats ? stats_create() : NULL;
    return true;
}

void engine_destroy(struct engine *engine)
{
    workers_destroy(&engine->workers);
    crew_destroy(engine->crew);
    excursions_destroy(engine->excursions);
    free(engine->stats);
    free(engine->round.numbers);
    free(engine->ready.numbers);
    free(engine->free_numbers.items);
    free(engine->actors.items);
    network_destroy(engine->network);
    agenda_destroy(&engine->agenda);
}

static struct actor *actor_at(const struct engine *engine, uint32_t position)
{
    return engine->actors.items[engine->round.numbers[position]];
}

/* Earlier turns come first: this one may never end. */
static void begin_turn(struct engine *engine)
{
    if (engine->open_turns > 0) {
        excursions_tend(engine->excursions);
        stats_enter(engine->stats, STAGE_TURNS);
    }
    engine->newest_turn++;
}

static inline __attribute__((always_inline)) void give_turns(struct engine *engine, struct seat *seat, uint32_t first,
                                                             uint32_t end)
{
    for (uint32_t i = first; i < end; i++) {
        if (i + 2 * FETCH_STEP < end) {
            processor_fetch(actor_at(engine, i + 2 * FETCH_STEP), FETCHED_LINES);
            processor_fetch(actor_at(engine, i + FETCH_STEP)->context.suspended, FETCHED_LINES);
        }
        struct actor *actor = actor_at(engine, i);
        if (engine->excursions)
            begin_turn(engine);
        actor_take_turn(actor, seat, engine->agenda.now);
        if (actor->excursion)
            excursions_send_off(engine->excursions, actor->excursion);
    }
}

void engine_give_turns(struct engine *engine, struct seat *seat, uint32_t first, uint32_t end)
{
    give_turns(engine, seat, first, end);
}

static void fetch_for_serving(const struct engine *engine, uint32_t position)
{
    processor_fetch(actor_at(engine, position + 4 * FETCH_STEP), FETCHED_LINES);
    processor_fetch(actor_at(engine, position + 3 * FETCH_STEP)->first_request, FETCHED_LINES / 2 + 1);
    if (engine->foresee) {
        engine->foresee(actor_at(engine, position + 2 * FETCH_STEP), false);
        engine->foresee(actor_at(engine, position + FETCH_STEP), true);
    }
}

static void serve_round(struct engine *engine)
{
    bool fetches = engine->round.count >= LEAST_FETCHED_ROUND;
    for (uint32_t i = 0; i < engine->round.count; i++) {
        if (fetches && i + 4 * FETCH_STEP < engine->round.count)
            fetch_for_serving(engine, i);
        actor_serve(actor_at(engine, i));
    }
}

static void run_round(struct engine *engine)
{
    struct roster emptied = {engine->round.numbers, 0};
    engine->round = engine->ready;
    engine->ready = emptied;
    if (engine->round.count > 1)
        roster_sort(&engine->round, &engine->ready);
    bool is_crewed = engine->crew && engine->round.count > 1;
    stats_begin_round(engine->stats, engine->round.count);
    engine->last_turn_of_round += engine->round.count;
    if (is_crewed)
        crew_run_round(engine->crew);
    else
        give_turns(engine, engine_home(engine), 0, engine->round.count);
    if (engine->open_turns > 0)
        excursions_end_round(engine->excursions);
    engine->last_served_turn = engine->last_turn_of_round;
    stats_enter(engine->stats, STAGE_REQUESTS);
    serve_round(engine);
    if (is_crewed)
        crew_end_round(engine->crew);
    stats_enter(engine->stats, STAGE_EVENTS);
}

void engine_run_date(struct engine *engine)
{
    stats_enter(engine->stats, STAGE_EVENTS);
    for (;;) {
        if (engine->open_turns > 0)
            excursions_tend(engine->excursions);
        agenda_fire_due(&engine->agenda);
        if (engine->ready.count == 0)
            break;
        run_round(engine);
    }
    stats_enter(engine->stats, STAGE_OUTSIDE);
}

bool engine_advance(struct engine *engine, double limit)
{
    stats_enter(engine->stats, STAGE_SHARING);
    network_settle(engine->network);
    stats_enter(engine->stats, STAGE_OUTSIDE);
    if (engine->open_turns > 0 && !excursions_let_clock_move(engine->excursions))
        return true;
    return limit < INFINITY ? agenda_advance_by(&engine->agenda, limit) : agenda_advance(&engine->agenda);
}

bool engine_step(struct engine *engine)
{
    engine_run_date(engine);
    return engine_advance(engine, INFINITY);
}

size_t engine_pending(const struct engine *engine)
{
    return engine->agenda.count + (engine->open_turns > 0 ? excursions_ahead(engine->excursions) : 0);
}
