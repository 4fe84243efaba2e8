/* Builds a task graph, and answers questions about it. */
#include "kernel/csp/graph.h"

#include "kernel/csp/world.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

struct task *graph_add_task(csp_graph *graph, const char *name, double flops)
{
    if (graph->tasks.count == INT_MAX)
        diag_fatal("a graph has %d tasks, which is the limit; split it", INT_MAX);
    struct task *task = arena_alloc(&graph->memory, sizeof *task);
    *task = (struct task){.name = arena_copy_text(&graph->memory, name),
                          .number = (csp_task)graph->tasks.count,
                          .flops = flops,
                          .host = CSP_NO_HOST,
                          .status = CSP_PENDING,
                          .start_date = NAN,
                          .end_date = NAN};
    list_init(&task->node);
    ARRAY_PUSH(graph->tasks, task);
    map_add_name(&graph->by_name, task->name, task);
    return task;
}

struct edge *graph_add_edge(csp_graph *graph, struct task *from, struct task *to, double bytes)
{
    struct edge *edge = arena_alloc(&graph->memory, sizeof *edge);
    edge->dependency = (csp_dependency){from->number, to->number, bytes};
    ARRAY_PUSH(from->outputs, edge);
    ARRAY_PUSH(to->inputs, edge);
    to->sources_left++;
    to->inputs_left++;
    return edge;
}

void graph_free(csp_graph *graph)
{
    for (size_t i = 0; i < graph->tasks.count; i++) {
        free(graph->tasks.items[i]->inputs.items);
        free(graph->tasks.items[i]->outputs.items);
    }
    free(graph->tasks.items);
    map_clear(&graph->by_name, NULL);
    map_clear(&graph->queues, NULL);
    arena_clear(&graph->memory);
    free(graph);
}

bool graph_check_caller(const char *call)
{
    if (csp_self() != 0)
        world_misuse(call, "a process may not call this; let main or a callback do it, such as a timer's");
    return csp_self() == 0;
}

bool graph_check_change(const char *call, const csp_graph *graph)
{
    return graph_check_caller(call) && world_check_pointer(call, "the graph", graph);
}

struct task *graph_find_task(const char *call, const csp_graph *graph, csp_task task)
{
    if (!world_check_pointer(call, "the graph", graph))
        return NULL;
    if (task >= 0 && (size_t)task < graph->tasks.count)
        return graph->tasks.items[task];
    if (task == CSP_NOT_FOUND)
        world_misuse(call, "the task is CSP_NOT_FOUND; check the name that was looked up");
    else
        world_misuse(call, "the task is %d, but the graph has %zu, numbered from 0", task, graph->tasks.count);
    return NULL;
}

csp_graph *csp_graph_create(void)
{
    return xcalloc(1, sizeof(csp_graph));
}

static bool check_addition(const char *call, const csp_graph *graph)
{
    if (!graph_check_change(call, graph))
        return false;
    if (graph->has_started)
        world_misuse(call, "the graph has started; add to it before csp_graph_start, or make another graph");
    return !graph->has_started;
}

csp_task csp_graph_add_task(csp_graph *graph, const char *name, double flops)
{
    if (!check_addition(__func__, graph) || !world_check_pointer(__func__, "the name", name) ||
        !world_check_amount(__func__, "the work", flops))
        return CSP_INVALID;
    if (map_get_name(&graph->by_name, name))
        return world_misuse(__func__, "the graph has a task '%.100s' already; choose another name", name);
    return graph_add_task(graph, name, flops)->number;
}

csp_status csp_graph_add_dependency(csp_graph *graph, csp_task from, csp_task to, double bytes)
{
    if (!check_addition(__func__, graph) || !graph_find_task(__func__, graph, from) ||
        !graph_find_task(__func__, graph, to) || !world_check_amount(__func__, "the size", bytes))
        return CSP_INVALID;
    graph_add_edge(graph, graph->tasks.items[from], graph->tasks.items[to], bytes);
    return CSP_OK;
}

int csp_graph_task_count(const csp_graph *graph)
{
    return world_check_pointer(__func__, "the graph", graph) ? (int)graph->tasks.count : CSP_INVALID;
}

csp_task csp_task_named(const csp_graph *graph, const char *name)
{
    if (!world_check_pointer(__func__, "the graph or the name", graph && name))
        return CSP_INVALID;
    const struct task *task = map_get_name(&graph->by_name, name);
    return task ? task->number : CSP_NOT_FOUND;
}

const char *csp_task_name(const csp_graph *graph, csp_task task)
{
    const struct task *found = graph_find_task(__func__, graph, task);
    return found ? found->name : NULL;
}

double csp_task_flops(const csp_graph *graph, csp_task task)
{
    const struct task *found = graph_find_task(__func__, graph, task);
    return found ? found->flops : NAN;
}

const char *csp_task_property(const csp_graph *graph, csp_task task, const char *key)
{
    const struct task *found = graph_find_task(__func__, graph, task);
    if (!found || !world_check_pointer(__func__, "the key", key))
        return NULL;
    for (const struct attribute_layer *layer = found->properties; layer; layer = layer->older)
        for (const struct attribute *attribute = layer->attributes; attribute; attribute = attribute->older)
            if (strcmp(attribute->key, key) == 0)
                return attribute->value;
    return NULL;
}

const csp_dependency *csp_task_input(const csp_graph *graph, csp_task task, int position)
{
    const struct task *found = graph_find_task(__func__, graph, task);
    return found && (size_t)position < found->inputs.count ? &found->inputs.items[position]->dependency : NULL;
}

const csp_dependency *csp_task_output(const csp_graph *graph, csp_task task, int position)
{
    const struct task *found = graph_find_task(__func__, graph, task);
    return found && (size_t)position < found->outputs.count ? &found->outputs.items[position]->dependency : NULL;
}

csp_host csp_task_host(const csp_graph *graph, csp_task task)
{
    const struct task *found = graph_find_task(__func__, graph, task);
    return found ? found->host : CSP_INVALID;
}

csp_status csp_task_status(const csp_graph *graph, csp_task task)
{
    const struct task *found = graph_find_task(__func__, graph, task);
    return found ? found->status : CSP_INVALID;
}

double csp_task_start_date(const csp_graph *graph, csp_task task)
{
    const struct task *found = graph_find_task(__func__, graph, task);
    return found ? found->start_date : NAN;
}

double csp_task_end_date(const csp_graph *graph, csp_task task)
{
    const struct task *found = graph_find_task(__func__, graph, task);
    return found ? found->end_date : NAN;
}
