/* A parallel task is its parts. It ends by an event of its own, since a part may fail where the others cannot be
 * cancelled: in the middle of the network's own failing of flows. */
#include "kernel/csp/hosts.h"
#include "kernel/csp/work.h"

struct parallel_task {
    csp_activity activity;
    struct list parts;
    size_t unfinished;
    csp_status outcome;
    struct event ending;
};
FITS_A_BLOCK(struct parallel_task);

static void note_part(csp_status status, void *data)
{
    struct parallel_task *task = data;
    task->unfinished--;
    if (task->outcome == CSP_OK)
        task->outcome = status;
    if (task->unfinished == 0 || status != CSP_OK)
        world_schedule(&task->ending, 0);
}

static void stop(csp_activity *activity, csp_status status)
{
    struct parallel_task *task = (struct parallel_task *)activity;
    while (!list_is_empty(&task->parts)) {
        csp_activity *part = CONTAINER_OF(task->parts.next, csp_activity, node);
        activity_cancel(part, status);
        activity_free(NULL, part);
    }
    agenda_cancel(&world.engine.agenda, &task->ending);
}

static void end(struct event *ending)
{
    struct parallel_task *task = CONTAINER_OF(ending, struct parallel_task, ending);
    activity_cancel(&task->activity, task->outcome);
}

static void start(csp_activity *activity)
{
    struct parallel_task *task = (struct parallel_task *)activity;
    for (struct list *node = task->parts.next; node != &task->parts; node = node->next)
        activity_start(CONTAINER_OF(node, csp_activity, node));
}

static const struct activity_kind PARALLEL_TASK = {
    .doing = "runs a parallel task on a host or link that stands still", .start = start, .stop = stop};

static void add_part(struct parallel_task *task, csp_activity *part)
{
    part->is_part = true;
    part->callback = note_part;
    part->data = task;
    list_append(&task->parts, &part->node);
    task->unfinished++;
}

static bool check(const char *call, int count, const csp_host *hosts, const double *flops, const double *bytes)
{
    if (count < 1) {
        world_misuse(call, "the count is %d; give at least one host", count);
        return false;
    }
    bool valid = world_check_pointer(call, "the array of hosts", hosts);
    for (size_t i = 0; valid && i < (size_t)count; i++)
        valid = host_check(call, hosts[i]) && (!flops || world_check_amount(call, "a host's work", flops[i]));
    for (size_t i = 0; valid && bytes && i < (size_t)count * (size_t)count; i++)
        valid = world_check_amount(call, "a size", bytes[i]);
    return valid;
}

csp_activity *csp_start_parallel(int count, const csp_host *hosts, const double *flops, const double *bytes)
{
    if (!world_has_platform(__func__))
        return activity_without_platform();
    struct process *caller = world_caller();
    struct parallel_task *task = block_take(caller);
    *task = (struct parallel_task){.ending.fire = end};
    activity_init(&task->activity, &PARALLEL_TASK, caller);
    list_init(&task->parts);
    bool valid = check(__func__, count, hosts, flops, bytes);
    for (size_t i = 0; valid && i < (size_t)count; i++) {
        add_part(task, work_computation(caller, hosts[i], flops ? flops[i] : 0, 1));
        for (size_t j = 0; bytes && j < (size_t)count; j++)
            if (bytes[i * (size_t)count + j] > 0)
                add_part(task, work_transfer(caller, hosts[i], hosts[j], bytes[i * (size_t)count + j]));
    }
    return activity_launch(&task->activity, valid);
}
