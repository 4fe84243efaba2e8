/* Waits for a task graph, and explains why one cannot end. */
#include "kernel/csp/graph.h"
#include "kernel/csp/world.h"

enum { LISTED_LIMIT = 10 };

static const struct edge *first_missing_input(const struct task *task)
{
    for (size_t i = 0; i < task->inputs.count; i++)
        if (!task->inputs.items[i]->has_arrived)
            return task->inputs.items[i];
    return NULL;
}

/* The others only wait behind these. */
static bool holds_others_up(const csp_graph *graph, const struct task *task)
{
    if (!task->is_placed)
        return task->status != CSP_OK && task->sources_left == 0;
    const struct host_queue *queue = map_get(&graph->queues, (uint64_t)task->host);
    const struct edge *input = first_missing_input(task);
    return task->computation || (input && input->transfer) || queue->in_order.next == &task->node;
}

static void list_task(const csp_graph *graph, const struct task *task)
{
    if (!task->is_placed) {
        diag_line("    '%s' is ready, but is not placed", task->name);
        return;
    }
    const char *host = csp_host_name(task->host);
    const struct edge *input = first_missing_input(task);
    if (input)
        diag_line("    '%s' on '%s' waits for %s '%s'", task->name, host,
                  input->transfer ? "a link of no bandwidth to bring the output of" : "task",
                  graph->tasks.items[input->dependency.from]->name);
    else
        diag_line("    '%s' on '%s' %s", task->name, host,
                  task->computation ? "computes at a speed of 0" : "waits for a core");
}

static csp_status explain_standstill(const csp_graph *graph)
{
    for (size_t i = 0; i < graph->tasks.count; i++) {
        csp_status status = graph->tasks.items[i]->status;
        if (status != CSP_OK && status != CSP_PENDING)
            return status;
    }
    diag_error(NO_PLACE, "deadlock at %.6f s: nothing is left to happen, and only %zu of a graph's %zu tasks are done",
               csp_now(), graph->done_count, graph->tasks.count);
    size_t listed = 0;
    for (size_t i = 0; i < graph->tasks.count; i++)
        if (holds_others_up(graph, graph->tasks.items[i]) && listed++ < LISTED_LIMIT)
            list_task(graph, graph->tasks.items[i]);
    if (listed > LISTED_LIMIT)
        diag_line("    and %zu more", listed - LISTED_LIMIT);
    diag_line("Place every task, and each after those that it depends on; csp_graph_sort gives such an order.");
    return CSP_DEADLOCK;
}

csp_status csp_graph_wait(csp_graph *graph, double timeout)
{
    if (world.is_running)
        return world_misuse(__func__, "only main may wait for a graph; its scheduler is told of each task's end");
    if (!world_check_pointer(__func__, "the graph", graph) || !world_check_duration(__func__, "the timeout", &timeout))
        return CSP_INVALID;
    if (!graph->has_started)
        return world_misuse(__func__, "the graph has not started; call csp_graph_start first");
    double deadline = csp_now() + timeout;
    csp_status status = CSP_OK;
    graph->all_done = csp_semaphore_create(0);
    /* A callback may place a task again at the very date when the last was done. */
    while (status == CSP_OK && graph->done_count < graph->tasks.count)
        status = csp_semaphore_acquire(graph->all_done, fmax(deadline - csp_now(), 0));
    csp_semaphore_destroy(graph->all_done);
    graph->all_done = NULL;
    if (graph->done_count == graph->tasks.count)
        return CSP_OK;
    return status == CSP_DEADLOCK ? explain_standstill(graph) : status;
}
