/* Runs a task graph on the public activities. An input travels once its source is done and its target is placed; a
 * task computes once its inputs have arrived and its turn has come.
 *
 * Every end comes as a callback of its own, so nothing here recurses. The scheduler is told last, when the state is
 * whole, since it may place tasks or destroy the graph. */
#include "kernel/csp/graph.h"
#include "kernel/csp/hosts.h"

#include <stdlib.h>

/* An activity of a graph. Its callback comes even if it is cancelled, so it outlives its task's interest in it. */
struct step {
    csp_activity *activity;
    csp_graph *graph;     /* NULL once abandoned */
    struct step **holder; /* what points to it */
    void (*end)(csp_graph *graph, void *subject, csp_status status);
    void *subject;
};

static void end_step(csp_status status, void *data)
{
    struct step step = *(struct step *)data;
    free(data);
    csp_graph *graph = step.graph;
    if (!graph)
        return;
    *step.holder = NULL;
    csp_detach(&step.activity);
    graph->is_in_callback = true;
    step.end(graph, step.subject, status);
    graph->is_in_callback = false;
    if (graph->is_destroyed)
        graph_free(graph);
    else if (graph->all_done && graph->done_count == graph->tasks.count)
        csp_semaphore_release(graph->all_done);
}

static void follow(struct step step)
{
    *step.holder = xmalloc(sizeof step);
    **step.holder = step;
    csp_on_end(step.activity, end_step, *step.holder);
}

static void abandon(struct step **holder)
{
    if (!*holder)
        return;
    (*holder)->graph = NULL;
    csp_cancel(&(*holder)->activity);
    *holder = NULL;
}

static void tell(csp_graph *graph, const struct task *task, csp_status status)
{
    if (graph->scheduler && !graph->is_destroyed)
        graph->scheduler(graph, task->number, status, graph->data);
}

/* By its turn to be told of, the scheduler may have placed it, or placed one of its sources again. */
static void tell_if_ready(csp_graph *graph, struct task *task)
{
    bool is_news = task->is_newly_ready && task->sources_left == 0 && !task->is_placed && task->status != CSP_OK;
    task->is_newly_ready = false;
    if (is_news)
        tell(graph, task, CSP_PENDING);
}

static struct task *target_of(const csp_graph *graph, const struct edge *edge)
{
    return graph->tasks.items[edge->dependency.to];
}

/* Hosts */

static struct host_queue *queue_of(csp_graph *graph, csp_host host)
{
    struct host_queue *queue = map_get(&graph->queues, (uint64_t)host);
    if (!queue) {
        queue = arena_alloc(&graph->memory, sizeof *queue);
        list_init(&queue->in_order);
        list_init(&queue->skipping);
        queue->free_cores = csp_host_cores(host);
        map_add(&graph->queues, (uint64_t)host, queue);
    }
    return queue;
}

static void leave_queue(struct task *task)
{
    list_remove(&task->node);
    list_init(&task->node);
}

static void end_computation(csp_graph *graph, void *subject, csp_status status);

static void fill_cores(csp_graph *graph, csp_host host)
{
    struct host_queue *queue = queue_of(graph, host);
    while (graph->has_started && queue->free_cores > 0) {
        struct list *tasks = list_is_empty(&queue->skipping) ? &queue->in_order : &queue->skipping;
        if (list_is_empty(tasks))
            return;
        struct task *task = CONTAINER_OF(tasks->next, struct task, node);
        if (task->inputs_left > 0)
            return;
        leave_queue(task);
        queue->free_cores--;
        task->start_date = csp_now();
        follow(
            (struct step){csp_start_compute(host, task->flops, 1), graph, &task->computation, end_computation, task});
    }
}

/* Takes a placed task off its host. The caller gives the core to another. */
static void withdraw(csp_graph *graph, struct task *task)
{
    if (!isnan(task->start_date))
        queue_of(graph, task->host)->free_cores++;
    abandon(&task->computation);
    leave_queue(task);
    task->is_placed = false;
    task->inputs_left = task->inputs.count;
    for (size_t i = 0; i < task->inputs.count; i++) {
        abandon(&task->inputs.items[i]->transfer);
        task->inputs.items[i]->has_arrived = false;
    }
}

static void conclude(csp_graph *graph, struct task *task, csp_status status)
{
    withdraw(graph, task);
    task->status = status;
    task->end_date = csp_now();
}

static void fail(csp_graph *graph, struct task *task, csp_status status)
{
    conclude(graph, task, status);
    task->failures = task->failed_at == csp_now() ? task->failures + 1 : 1;
    task->failed_at = csp_now();
    fill_cores(graph, task->host);
    tell(graph, task, status);
}

/* Inputs */

static void note_inputs(csp_graph *graph, struct task *task)
{
    if (task->inputs_left == 0 && task->skips_queue)
        list_append(&queue_of(graph, task->host)->skipping, &task->node);
}

static void arrive(csp_graph *graph, struct edge *edge)
{
    edge->has_arrived = true;
    target_of(graph, edge)->inputs_left--;
    note_inputs(graph, target_of(graph, edge));
}

static void end_transfer(csp_graph *graph, void *subject, csp_status status)
{
    struct task *target = target_of(graph, subject);
    if (status != CSP_OK) {
        fail(graph, target, status);
        return;
    }
    arrive(graph, subject);
    fill_cores(graph, target->host);
}

static void send_if_due(csp_graph *graph, struct edge *edge)
{
    const struct task *source = graph->tasks.items[edge->dependency.from];
    const struct task *target = target_of(graph, edge);
    if (source->status != CSP_OK || !target->is_placed || edge->has_arrived || edge->transfer)
        return;
    if (edge->dependency.bytes == 0 || source->host == target->host)
        arrive(graph, edge);
    else
        follow((struct step){csp_start_transfer(source->host, target->host, edge->dependency.bytes), graph,
                             &edge->transfer, end_transfer, edge});
}

/* Tasks */

static void finish(csp_graph *graph, struct task *task)
{
    conclude(graph, task, CSP_OK);
    graph->done_count++;
    for (size_t i = 0; i < task->outputs.count; i++) {
        struct task *target = target_of(graph, task->outputs.items[i]);
        target->is_newly_ready = --target->sources_left == 0;
        send_if_due(graph, task->outputs.items[i]);
        if (target->is_placed)
            fill_cores(graph, target->host);
    }
    fill_cores(graph, task->host);
    tell(graph, task, CSP_OK);
    for (size_t i = 0; i < task->outputs.count; i++)
        tell_if_ready(graph, target_of(graph, task->outputs.items[i]));
}

static void end_computation(csp_graph *graph, void *subject, csp_status status)
{
    if (status == CSP_OK)
        finish(graph, subject);
    else
        fail(graph, subject, status);
}

/* Outputs that have arrived, or are on their way, stay good. */
static void undo(csp_graph *graph, const struct task *task)
{
    graph->done_count--;
    for (size_t i = 0; i < task->outputs.count; i++)
        target_of(graph, task->outputs.items[i])->sources_left++;
}

static void place(csp_graph *graph, struct task *task, csp_host host)
{
    csp_host old_host = task->host;
    if (task->is_placed)
        withdraw(graph, task);
    if (task->status == CSP_OK)
        undo(graph, task);
    task->host = host;
    task->is_placed = true;
    /* At the back of a queue, it could be behind a task that waits for it. */
    task->skips_queue = graph->has_started && old_host != CSP_NO_HOST;
    task->status = CSP_PENDING;
    task->start_date = NAN;
    task->end_date = NAN;
    if (!task->skips_queue)
        list_append(&queue_of(graph, host)->in_order, &task->node);
    note_inputs(graph, task);
    for (size_t i = 0; i < task->inputs.count; i++)
        send_if_due(graph, task->inputs.items[i]);
    fill_cores(graph, host);
    if (old_host != CSP_NO_HOST)
        fill_cores(graph, old_host);
}

csp_status csp_task_place(csp_graph *graph, csp_task task, csp_host host)
{
    enum { MOST_FAILURES_AT_A_DATE = 100000 };
    struct task *found = graph_check_change(__func__, graph) ? graph_find_task(__func__, graph, task) : NULL;
    if (!found || !host_check(__func__, host))
        return CSP_INVALID;
    if (found->failures >= MOST_FAILURES_AT_A_DATE && found->failed_at == csp_now())
        return world_misuse(__func__,
                            "task '%.100s' keeps failing at %.6f s, and a failure takes no time; place it later, from "
                            "a timer, or first place again the tasks whose outputs are out of reach",
                            found->name, csp_now());
    place(graph, found, host);
    return CSP_OK;
}

/* The graph */

static void tell_of_first_tasks(csp_graph *graph, void *subject, csp_status status)
{
    (void)subject;
    (void)status;
    for (size_t i = 0; i < graph->tasks.count; i++)
        tell_if_ready(graph, graph->tasks.items[i]);
}

csp_status csp_graph_start(csp_graph *graph, csp_scheduler *scheduler, void *data)
{
    if (!graph_check_change(__func__, graph) || !world_has_platform(__func__))
        return CSP_INVALID;
    if (graph->has_started)
        return world_misuse(__func__, "the graph has started already; to run it twice, build or load it twice");
    if (!graph_check_acyclic(__func__, graph))
        return CSP_INVALID;
    graph->has_started = true;
    graph->scheduler = scheduler;
    graph->data = data;
    follow((struct step){csp_start_timer(0, NULL, NULL), graph, &graph->opening, tell_of_first_tasks, NULL});
    for (size_t i = 0; i < graph->tasks.count; i++) {
        struct task *task = graph->tasks.items[i];
        task->is_newly_ready = task->inputs.count == 0;
        if (task->is_placed)
            fill_cores(graph, task->host);
    }
    return CSP_OK;
}

csp_status csp_graph_destroy(csp_graph *graph)
{
    if (!graph_check_change(__func__, graph))
        return CSP_INVALID;
    if (graph->all_done)
        return world_misuse(__func__, "main is waiting for this graph; destroy it once that wait is over");
    abandon(&graph->opening);
    for (size_t i = 0; i < graph->tasks.count; i++)
        if (graph->tasks.items[i]->is_placed)
            withdraw(graph, graph->tasks.items[i]);
    graph->is_destroyed = true;
    if (!graph->is_in_callback)
        graph_free(graph);
    return CSP_OK;
}
