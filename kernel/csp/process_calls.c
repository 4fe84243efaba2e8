/* The public functions on processes. */
#include "kernel/csp/hosts.h"
#include "kernel/csp/process.h"
#include "kernel/csp/waiting.h"

#include <stdlib.h>
#include <string.h>

static bool check_pid(const char *call, csp_pid pid)
{
    if (pid >= 1 && pid <= process_last_pid())
        return true;
    if (pid < 0)
        world_misuse(call, "the pid is an error (%s); check what csp_spawn returns", csp_status_text(pid));
    else
        world_misuse(call, "no process has had the pid %d", pid);
    return false;
}

struct spawning {
    const char *name;
    csp_host host;
    csp_function *body;
    void *data;
};

static int spawn(void *argument)
{
    const struct spawning *spawning = argument;
    if (!host_is_on(spawning->host))
        return CSP_HOST_FAILED;
    struct process *process = process_create(spawning->name, spawning->host, spawning->body, spawning->data);
    process_start(process);
    return process_last_pid();
}

csp_pid csp_spawn(const char *name, csp_host host, csp_function *body, void *data)
{
    if (!host_check(__func__, host) || !world_check_pointer(__func__, "the name", name) ||
        !world_check_pointer(__func__, "the body", body))
        return CSP_INVALID;
    return world_errand(spawn, &(struct spawning){name, host, body, data});
}

csp_pid csp_self(void)
{
    const struct process *caller = world_caller();
    return caller ? caller->pid : 0;
}

csp_host csp_here(void)
{
    return world_host_of(world_caller());
}

void csp_exit(void)
{
    struct process *caller = world_caller();
    if (!caller)
        diag_fatal("csp_exit ends a process, but main or a callback called it; call exit to end the program");
    process_exit(caller);
}

/* Joining */

FITS_A_ROOM(struct joiner);

static void start_join(csp_activity *activity)
{
    struct joiner *joiner = (struct joiner *)activity;
    struct process *process = process_find(joiner->pid);
    /* A callback is for the next end, which a dormant process has yet to come to. */
    if (process && (activity->is_detached || process_outcome(joiner->pid) == CSP_PENDING))
        list_append(&process->joiners, &joiner->node);
    else
        activity_end(activity, process_outcome(joiner->pid));
}

static void stop_join(csp_activity *activity, csp_status status)
{
    (void)status;
    list_remove(&((struct joiner *)activity)->node);
}

static const char *joined_name(const csp_activity *activity)
{
    return process_find(((const struct joiner *)activity)->pid)->name;
}

static const struct activity_kind JOIN = {"joins process", start_join, stop_join, .subject = joined_name};

csp_status csp_join(csp_pid pid, double timeout)
{
    if (!check_pid(__func__, pid))
        return CSP_INVALID;
    if (pid == csp_self())
        return world_misuse(__func__, "a process cannot join itself");
    struct joiner *joiner = waiting_room(world_caller());
    joiner->pid = pid;
    activity_init(&joiner->activity, &JOIN, world_caller());
    return waiting_perform(__func__, &joiner->activity, timeout);
}

/* Orders: what is done to a process between rounds. */

struct order {
    csp_pid pid;
    csp_status (*carry_out)(struct process *process, const struct order *order);
    bool needs_life;
    bool flag;
    csp_host host;
    csp_callback *callback;
    void *data;
};

static int deliver_order(void *argument)
{
    const struct order *order = argument;
    struct process *process = process_find(order->pid);
    if (!process || (order->needs_life && process->state != PROCESS_ALIVE))
        return CSP_NOT_FOUND;
    return order->carry_out(process, order);
}

static csp_status give_order(const char *call, struct order order)
{
    return check_pid(call, order.pid) ? world_errand(deliver_order, &order) : CSP_INVALID;
}

static csp_status add_exit_callback(struct process *process, const struct order *order)
{
    struct joiner *joiner = block_take(NULL);
    activity_init(&joiner->activity, &JOIN, NULL);
    joiner->activity.callback = order->callback;
    joiner->activity.data = order->data;
    joiner->activity.is_detached = true;
    joiner->pid = process->pid;
    activity_start(&joiner->activity);
    return CSP_OK;
}

csp_status csp_on_exit(csp_pid pid, csp_callback *callback, void *data)
{
    if (!world_check_pointer(__func__, "the callback", callback))
        return CSP_INVALID;
    return give_order(__func__, (struct order){pid, add_exit_callback, .callback = callback, .data = data});
}

static csp_status kill_process(struct process *process, const struct order *order)
{
    (void)order;
    process_end(process, CSP_CANCELLED);
    return CSP_OK;
}

csp_status csp_kill(csp_pid pid)
{
    return give_order(__func__, (struct order){.pid = pid, .carry_out = kill_process});
}

static void lead_activities(struct process *process, csp_host old_host)
{
    for (struct list *node = process->activities.next; node != &process->activities; node = node->next) {
        csp_activity *activity = CONTAINER_OF(node, csp_activity, node);
        if (activity->status == CSP_PENDING && activity->kind->follow)
            activity->kind->follow(activity, old_host);
    }
}

static csp_status set_suspended(struct process *process, const struct order *order)
{
    if (process->suspended == order->flag)
        return CSP_OK;
    process->suspended = order->flag;
    if (process->suspended) {
        process->wakes_on_resuming = !process->actor.held;
        actor_hold(&process->actor);
    } else if (process->wakes_on_resuming) {
        world_wake(process);
    }
    lead_activities(process, process->place.host);
    return CSP_OK;
}

csp_status csp_suspend(csp_pid pid)
{
    return give_order(__func__, (struct order){pid, set_suspended, .needs_life = true, .flag = true});
}

csp_status csp_resume(csp_pid pid)
{
    return give_order(__func__, (struct order){pid, set_suspended, .needs_life = true, .flag = false});
}

static csp_status migrate(struct process *process, const struct order *order)
{
    csp_host old_host = process->place.host;
    if (!host_is_on(order->host))
        return CSP_HOST_FAILED;
    stake_withdraw(&process->place);
    process->place.host = order->host;
    stake_place(&process->place);
    lead_activities(process, old_host);
    return CSP_OK;
}

csp_status csp_migrate(csp_pid pid, csp_host host)
{
    if (!host_check(__func__, host))
        return CSP_INVALID;
    return give_order(__func__, (struct order){pid, migrate, .needs_life = true, .host = host});
}

static csp_status set_daemon(struct process *process, const struct order *order)
{
    process_set_daemon(process, order->flag);
    return CSP_OK;
}

csp_status csp_set_daemon(csp_pid pid, bool is_daemon)
{
    return give_order(__func__, (struct order){pid, set_daemon, .flag = is_daemon});
}

static csp_status set_restart(struct process *process, const struct order *order)
{
    process->restarts = order->flag;
    if (process->state == PROCESS_DORMANT && !process->restarts)
        process_end(process, CSP_HOST_FAILED);
    return CSP_OK;
}

csp_status csp_set_restart(csp_pid pid, bool restarts)
{
    return give_order(__func__, (struct order){pid, set_restart, .flag = restarts});
}

/* Questions */

static const struct process *look_up(const char *call, csp_pid pid)
{
    return check_pid(call, pid) ? process_find(pid) : NULL;
}

bool csp_process_is_alive(csp_pid pid)
{
    const struct process *process = look_up(__func__, pid);
    return process && process->state == PROCESS_ALIVE;
}

const char *csp_process_name(csp_pid pid)
{
    const struct process *process = look_up(__func__, pid);
    return process ? process->name : NULL;
}

csp_host csp_process_host(csp_pid pid)
{
    if (!check_pid(__func__, pid))
        return CSP_INVALID;
    return process_find(pid) ? process_find(pid)->place.host : CSP_NOT_FOUND;
}

const char *csp_process_property(csp_pid pid, const char *key)
{
    const struct process *process = world_check_pointer(__func__, "the key", key) ? look_up(__func__, pid) : NULL;
    const struct deployed_actor *actor = process && process->plan ? process->plan->actor : NULL;
    for (size_t i = 0; actor && i < actor->property_count; i++)
        if (strcmp(actor->properties[i].key, key) == 0)
            return actor->properties[i].value;
    return NULL;
}
