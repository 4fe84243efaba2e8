#include "kernel/csp/process.h"

#include "kernel/base/pool.h"
#include "kernel/csp/hosts.h"
#include "kernel/csp/stack_supply.h"

#include <limits.h>
#include <string.h>

struct record {
    struct process *process;
    csp_status outcome;
};

static ARRAY_OF(struct record) records; /* by pid, less 1 */
static ARRAY_OF(csp_pid) stackless;
static size_t counts[2]; /* by whether they are daemons */

csp_pid process_last_pid(void)
{
    return (csp_pid)records.count;
}

struct process *process_find(csp_pid pid)
{
    return records.items[pid - 1].process;
}

csp_status process_outcome(csp_pid pid)
{
    return records.items[pid - 1].outcome;
}

size_t process_count(bool daemons)
{
    return counts[daemons];
}

void process_set_daemon(struct process *process, bool is_daemon)
{
    counts[process->is_daemon]--;
    process->is_daemon = is_daemon;
    counts[is_daemon]++;
}

static size_t bytes_with(const char *name)
{
    return sizeof(struct process) + strlen(name) + 1;
}

static void follow_host(struct stake *place)
{
    struct process *process = CONTAINER_OF(place, struct process, place);
    if (process->state == PROCESS_ALIVE)
        process_end(process, CSP_HOST_FAILED);
    else if (!process->has_actor)
        process_start(process);
}

struct process *process_create(const char *name, csp_host host, csp_function *body, void *data)
{
    if (records.count == INT_MAX)
        diag_fatal("%d processes have been spawned, which is the limit; let each do more", INT_MAX);
    struct process *process = pool_alloc(bytes_with(name));
    *process = (struct process){.pid = (csp_pid)records.count + 1, .body = body, .data = data};
    memcpy(process->name, name, strlen(name) + 1);
    stake_init(&process->place, follow_host, host);
    list_init(&process->activities);
    list_init(&process->holds);
    list_init(&process->joiners);
    ARRAY_PUSH(records, ((struct record){process, CSP_PENDING}));
    counts[false]++;
    return process;
}

static void run(struct actor *actor)
{
    struct process *self = CONTAINER_OF(actor, struct process, actor);
    errno = 0;
    self->body(self->data);
    process_exit(self);
}

/* Its host may have come back before the engine was done with its last life. */
static void retire(struct actor *actor)
{
    struct process *process = CONTAINER_OF(actor, struct process, actor);
    if (actor->stack.top)
        stack_supply_give(actor->stack);
    process->has_actor = false;
    if (process->state == PROCESS_ENDED)
        pool_free(process, bytes_with(process->name));
    else if (list_is_empty(&process->place.node))
        process_start(process);
}

void process_start(struct process *process)
{
    if (!host_is_on(process->place.host)) {
        process_end(process, CSP_HOST_FAILED);
        return;
    }
    process->state = PROCESS_ALIVE;
    process->has_actor = true;
    records.items[process->pid - 1].outcome = CSP_PENDING;
    stake_place(&process->place);
    if (!world.is_running)
        ARRAY_PUSH(stackless, process->pid);
    engine_spawn(&world.engine, &process->actor, run, NULL, world.is_running ? stack_supply_take() : (struct stack){0});
    process->actor.retire = retire;
}

void process_give_stacks(void)
{
    stack_supply_reserve(stackless.count);
    for (size_t i = 0; i < stackless.count; i++) {
        struct process *process = process_find(stackless.items[i]);
        if (process && process->state == PROCESS_ALIVE && !process->actor.stack.top)
            process->actor.stack = stack_supply_take();
    }
    stackless.count = 0;
}

static void let_go(struct process *process, csp_status outcome)
{
    if (process->errand)
        agenda_cancel(&world.engine.agenda, process->errand);
    if (process->wait.needed > 0)
        wait_clear(&process->wait);
    process->errand = NULL;
    process->suspended = false;
    process->wakes_on_resuming = false;
    /* Newest first, so that what one gives back is not taken by the next. */
    while (!list_is_empty(&process->activities)) {
        csp_activity *activity = CONTAINER_OF(process->activities.previous, csp_activity, node);
        activity_cancel(activity, outcome == CSP_HOST_FAILED ? CSP_HOST_FAILED : CSP_CANCELLED);
        activity_free(NULL, activity);
    }
    while (!list_is_empty(&process->holds)) {
        struct hold *hold = CONTAINER_OF(process->holds.next, struct hold, node);
        hold->drop(hold);
    }
}

static void end_for_good(struct process *process)
{
    process->state = PROCESS_ENDED;
    records.items[process->pid - 1].process = NULL;
    counts[process->is_daemon]--;
    if (process->plan) {
        agenda_cancel(&world.engine.agenda, &process->plan->start);
        agenda_cancel(&world.engine.agenda, &process->plan->kill);
    }
    if (!process->has_actor)
        pool_free(process, bytes_with(process->name));
}

void process_end(struct process *process, csp_status outcome)
{
    if (process->state == PROCESS_ALIVE && !process->actor.ended)
        actor_stop(&process->actor);
    if (process->state == PROCESS_DORMANT)
        stake_stop_awaiting(&process->place);
    else
        stake_withdraw(&process->place);
    let_go(process, outcome);
    records.items[process->pid - 1].outcome = outcome;
    while (!list_is_empty(&process->joiners))
        activity_cancel(&CONTAINER_OF(process->joiners.next, struct joiner, node)->activity, outcome);
    if (outcome == CSP_HOST_FAILED && process->restarts && stake_await_return(&process->place))
        process->state = PROCESS_DORMANT;
    else
        end_for_good(process);
}

struct leaving {
    struct engine_request request;
    struct process *process;
};

static void leave(struct engine_request *request)
{
    process_end(CONTAINER_OF(request, struct leaving, request)->process, CSP_OK);
}

void process_exit(struct process *self)
{
    struct leaving leaving = {.process = self};
    actor_post(&self->actor, &leaving.request, leave);
    world_exchange_language_state((struct language_state){0});
    actor_end(&self->actor);
}
