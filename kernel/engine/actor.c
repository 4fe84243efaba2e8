#include "kernel/engine/engine.h"

#include <stdlib.h>

static void make_ready(struct actor *actor)
{
    struct roster *ready = &actor->engine->ready;
    if (!actor->listed)
        ready->numbers[ready->count++] = actor->number;
    actor->listed = true;
}

void actor_release(struct actor *actor)
{
    actor->held = false;
    make_ready(actor);
}

void actor_stop(struct actor *actor)
{
    actor->ended = true;
    actor_release(actor);
}

static bool is_due(const struct agenda *agenda, double date)
{
    return date - agenda->now <= agenda->precision;
}

static void retire(struct actor *actor)
{
    actor->engine->living--;
    if (actor->cpu)
        actor->cpu->users--;
    ARRAY_PUSH(actor->engine->free_numbers, actor->number);
    context_destroy(&actor->context);
    if (actor->retire)
        actor->retire(actor);
}

void actor_serve(struct actor *actor)
{
    struct agenda *agenda = &actor->engine->agenda;
    while (actor->first_request && is_due(agenda, actor->first_request->date)) {
        struct engine_request *request = actor->first_request;
        actor->first_request = request->next;
        request->apply(request);
    }
    if (actor->held || (actor->excursion && !actor->first_request))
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
    actor_serve(CONTAINER_OF(alarm, struct actor, alarm));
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
    *actor = (struct actor){
        .engine = engine, .number = take_number(engine), .alarm.fire = ring, .cpu = cpu, .stack = stack, .body = body};
    engine->actors.items[actor->number] = actor;
    engine->living++;
    if (cpu)
        cpu->users++;
    make_ready(actor);
}

static void start(void *argument)
{
    struct actor *actor = argument;
    actor->body(actor);
    actor_end(actor);
}

void actor_prepare(struct actor *actor)
{
    context_prepare(&actor->context, actor->engine->factory, actor->engine->synchro, actor->stack, start, actor);
}

void engine_visit(struct engine *engine, struct actor *actor, void (*errand)(struct actor *actor))
{
    engine->errand = errand;
    context_resume(engine_home(engine), &actor->context);
    engine->errand = NULL;
}

void actor_yield(struct actor *actor)
{
    context_suspend(&actor->context);
    while (actor->engine->errand) {
        actor->engine->errand(actor);
        context_suspend(&actor->context);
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
    if (actor_computes_alone(actor)) {
        actor_delay(actor, flops / actor->cpu->speed);
        return true;
    }
    *computation = (struct computation){.task.activity.finish = finish_computation, .actor = actor, .flops = flops};
    actor_post(actor, &computation->request, start_computation);
    return false;
}
