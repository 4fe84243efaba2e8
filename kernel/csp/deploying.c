/* Spawns the processes of a deployment file. */
#include "kernel/base/text.h"
#include "kernel/csp/hosts.h"
#include "kernel/csp/process.h"

#include <string.h>

struct registration {
    const char *name;
    void (*function)(int argc, char **argv);
};

static struct map by_name;
static ARRAY_OF(const struct registration *) registrations;
static ARRAY_OF(struct deployment) deployments; /* processes point into them for ever */

static bool check_caller(const char *call, const char *text)
{
    if (world.is_running)
        world_misuse(call, "only main may call it");
    return !world.is_running && world_check_pointer(call, "the name", text);
}

csp_status csp_register(const char *name, void (*function)(int argc, char **argv))
{
    if (!check_caller(__func__, name) || !world_check_pointer(__func__, "the function", function))
        return CSP_INVALID;
    if (map_get_name(&by_name, name))
        return world_misuse(__func__, "'%s' is registered already; choose another name", name);
    struct registration *registration = xmalloc(sizeof *registration);
    *registration = (struct registration){xstrdup(name), function};
    map_add_name(&by_name, registration->name, registration);
    ARRAY_PUSH(registrations, registration);
    return CSP_OK;
}

static bool check_actor(const struct deployed_actor *actor)
{
    uint32_t host = 0;
    if (!platform_find_host(world.platform, actor->host, &host))
        return diag_error(actor->place, "the platform has no host '%s'; smpi-platform show lists its hosts",
                          actor->host);
    if (map_get_name(&by_name, actor->function))
        return true;
    struct suggestion suggestion = suggestion_for(actor->function);
    for (size_t i = 0; i < registrations.count; i++)
        suggestion_consider(&suggestion, registrations.items[i]->name);
    return diag_error(actor->place, "no function '%s' is registered; %scall csp_register before loading this file",
                      actor->function, suggestion_sentence(&suggestion));
}

static void run(void *data)
{
    const struct plan *plan = data;
    int argc = plan->actor->argc;
    char *text = (char *)(plan->argv + argc + 1);
    for (int i = 0; i < argc; i++) {
        plan->argv[i] = text;
        text = stpcpy(text, plan->actor->argv[i]) + 1;
    }
    plan->argv[argc] = NULL;
    plan->function(argc, plan->argv);
}

static char **room_for_arguments(const struct deployed_actor *actor, struct arena *memory)
{
    size_t bytes = sizeof(char *);
    for (int i = 0; i < actor->argc; i++)
        bytes += sizeof(char *) + strlen(actor->argv[i]) + 1;
    return arena_alloc(memory, bytes);
}

static void start(struct event *event)
{
    const struct plan *plan = CONTAINER_OF(event, struct plan, start);
    if (!plan->actor->restart && !host_is_on(plan->process->place.host))
        diag_warning(plan->actor->place, "'%s' does not start, since host '%s' is off at %g s", plan->actor->function,
                     plan->actor->host, world.engine.agenda.now);
    process_start(plan->process);
}

static void kill_on_time(struct event *event)
{
    process_end(CONTAINER_OF(event, struct plan, kill)->process, CSP_CANCELLED);
}

static void deploy(const struct deployed_actor *actor, struct arena *memory)
{
    struct plan *plan = arena_alloc(memory, sizeof *plan);
    struct agenda *agenda = &world.engine.agenda;
    const struct registration *registration = map_get_name(&by_name, actor->function);
    uint32_t host = 0;
    platform_find_host(world.platform, actor->host, &host);
    struct process *process = process_create(actor->function, (csp_host)host, run, plan);
    *plan = (struct plan){{.fire = start}, {.fire = kill_on_time}, process,
                          actor,           registration->function, room_for_arguments(actor, memory)};
    process->plan = plan;
    process->restarts = actor->restart;
    if (actor->kill_time < INFINITY)
        agenda_schedule(agenda, &plan->kill, fmax(actor->kill_time, agenda->now));
    if (actor->start_time > agenda->now)
        agenda_schedule(agenda, &plan->start, actor->start_time);
    else
        start(&plan->start);
}

csp_status csp_load_deployment(const char *path)
{
    struct deployment deployment;
    if (!check_caller(__func__, path) || !world_has_platform(__func__))
        return CSP_INVALID;
    if (!deployment_read(path, &deployment))
        return CSP_BAD_FILE;
    for (size_t i = 0; i < deployment.actors.count; i++) {
        if (!check_actor(&deployment.actors.items[i])) {
            deployment_free(&deployment);
            return CSP_BAD_FILE;
        }
    }
    for (size_t i = 0; i < deployment.actors.count; i++)
        deploy(&deployment.actors.items[i], &deployment.memory);
    ARRAY_PUSH(deployments, deployment);
    return CSP_OK;
}
