#include "kernel/engine/engine.h"

#include "kernel/context/processor.h"

#include <math.h>
#include <stdlib.h>

/* Keeps the arithmetic on an absurd size from wrapping round before the system refuses it. */
static const double STACK_BYTES_LIMIT = 1e15;

bool engine_init(struct engine *engine, const struct engine_config *config, struct platform *platform, uint32_t actors)
{
    *engine = (struct engine){.agenda.precision = config->precision, .network_model = engine_network_model(config)};
    size_t stack_bytes = isnan(config->stack_bytes) ? stacks_default_bytes(actors)
                                                    : (size_t)fmin(config->stack_bytes, STACK_BYTES_LIMIT);
    if (!stacks_create(&engine->stacks, actors, stack_bytes))
        return false;
    engine->network = network_create(&engine->network_model, &engine->agenda, platform_route, platform);
    return true;
}

void engine_destroy(struct engine *engine)
{
    free(engine->round.numbers);
    free(engine->ready.numbers);
    free(engine->free_numbers.items);
    free(engine->actors.items);
    network_destroy(engine->network);
    stacks_destroy(&engine->stacks);
    agenda_destroy(&engine->agenda);
}

static void make_ready(struct actor *actor)
{
    struct roster *ready = &actor->engine->ready;
    ready->numbers[ready->count++] = actor->number;
}

static bool is_due(const struct agenda *agenda, double date)
{
    return date - agenda->now <= agenda->precision;
}

static void retire(struct actor *actor)
{
    actor->engine->living--;
    actor->cpu->users--;
    ARRAY_PUSH(actor->engine->free_numbers, actor->number);
    if (actor->retire)
        actor->retire(actor);
}

/* Applies the requests that are due, then sees to what the actor needs next. */
static void serve(struct actor *actor)
{
    struct agenda *agenda = &actor->engine->agenda;
    while (actor->first_request && is_due(agenda, actor->first_request->date)) {
        struct engine_request *request = actor->first_request;
        actor->first_request = request->next;
        request->apply(request);
    }
    if (actor->held)
        return;
    double next_date = actor->first_request ? actor->first_request->date : actor->date;
    if (!is_due(agenda, next_date))
        agenda_schedule(agenda, &actor->alarm, next_date);
    else if (actor->ended)
        retire(actor);
    else
        make_ready(actor);
}

static void ring(struct event *alarm)
{
    serve(CONTAINER_OF(alarm, struct actor, alarm));
}

void actor_release(struct actor *actor)
{
    actor->held = false;
    make_ready(actor);
}

static void start(void *argument)
{
    struct actor *actor = argument;
    actor->body(actor);
    actor_end(actor);
}

static void enlarge(struct roster *roster, size_t capacity)
{
    roster->numbers = reallocarray(roster->numbers, capacity, sizeof *roster->numbers);
    if (!roster->numbers)
        memory_exhausted(capacity * sizeof *roster->numbers);
}

static uint32_t take_number(struct engine *engine)
{
    if (engine->free_numbers.count > 0)
        return engine->free_numbers.items[--engine->free_numbers.count];
    size_t capacity = engine->actors.capacity;
    ARRAY_PUSH(engine->actors, NULL);
    if (engine->actors.capacity > capacity) {
        enlarge(&engine->ready, engine->actors.capacity);
        enlarge(&engine->round, engine->actors.capacity);
    }
    return (uint32_t)engine->actors.count - 1;
}

void engine_spawn(struct engine *engine, struct actor *actor, void (*body)(struct actor *actor), struct cpu *cpu,
                  struct stack stack)
{
    *actor = (struct actor){.engine = engine,
                            .number = take_number(engine),
                            .long_modes = PROCESSOR_FIRST_LONG_MODES,
                            .alarm.fire = ring,
                            .cpu = cpu,
                            .stack = stack,
                            .body = body};
    actor->suspended = processor_prepare(stack.top, start, actor);
    engine->actors.items[actor->number] = actor;
    engine->living++;
    cpu->users++;
    make_ready(actor);
}

static void resume(struct engine *engine, struct actor *actor)
{
    if (actor->date < engine->agenda.now)
        actor->date = engine->agenda.now;
    actor->last_link = &actor->first_request;
    actor->unapplied = 0;
    if (actor->long_modes != engine->long_modes)
        processor_set_long_modes(actor->long_modes);
    processor_switch(&engine->suspended, actor->suspended);
    engine->long_modes = processor_long_modes();
    actor->long_modes = engine->long_modes;
}

static void run_round(struct engine *engine)
{
    struct roster emptied = {engine->round.numbers, 0};
    engine->round = engine->ready;
    engine->ready = emptied;
    if (engine->round.count > 1)
        roster_sort(&engine->round, &engine->ready);
    for (uint32_t i = 0; i < engine->round.count; i++)
        resume(engine, engine->actors.items[engine->round.numbers[i]]);
    for (uint32_t i = 0; i < engine->round.count; i++)
        serve(engine->actors.items[engine->round.numbers[i]]);
}

bool engine_step(struct engine *engine)
{
    agenda_fire_due(&engine->agenda);
    while (engine->ready.count > 0) {
        run_round(engine);
        agenda_fire_due(&engine->agenda);
    }
    network_settle(engine->network);
    return agenda_advance(&engine->agenda);
}

void engine_visit(struct engine *engine, struct actor *actor, void (*errand)(struct actor *actor))
{
    engine->errand = errand;
    processor_switch(&engine->suspended, actor->suspended);
    engine->errand = NULL;
}

void actor_yield(struct actor *actor)
{
    struct engine *engine = actor->engine;
    processor_switch(&actor->suspended, engine->suspended);
    while (engine->errand) {
        engine->errand(actor);
        processor_switch(&actor->suspended, engine->suspended);
    }
}

void actor_end(struct actor *actor)
{
    actor->ended = true;
    actor_yield(actor);
    abort();
}

static void finish_computation(struct activity *activity)
{
    actor_release(CONTAINER_OF(activity, struct computation, task.activity)->actor);
}

static void start_computation(struct engine_request *request)
{
    struct computation *computation = CONTAINER_OF(request, struct computation, request);
    struct actor *actor = computation->actor;
    actor_hold(actor);
    cpu_compute(actor->cpu, &actor->engine->agenda, &computation->task, computation->flops, 1);
}

bool actor_compute(struct actor *actor, struct computation *computation, double flops)
{
    /* With a steady core to itself, computing is a mere delay. */
    if (actor->cpu->users <= actor->cpu->cores && !actor->cpu->variation) {
        actor_delay(actor, flops / actor->cpu->speed);
        return true;
    }
    *computation = (struct computation){.task.activity.finish = finish_computation, .actor = actor, .flops = flops};
    actor_post(actor, &computation->request, start_computation);
    return false;
}
