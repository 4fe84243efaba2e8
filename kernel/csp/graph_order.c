/* Sorts a graph's tasks by their dependencies, or finds the cycle that prevents it. */
#include "kernel/csp/graph.h"
#include "kernel/csp/world.h"

#include <stdlib.h>

/* Returns how many tasks it could order. `blockers` is left above 0 for the others: those on or after a cycle. */
static size_t sort(const csp_graph *graph, csp_task *order, size_t *blockers)
{
    size_t count = 0;
    for (size_t i = 0; i < graph->tasks.count; i++) {
        blockers[i] = graph->tasks.items[i]->inputs.count;
        if (blockers[i] == 0)
            order[count++] = (csp_task)i;
    }
    for (size_t next = 0; next < count; next++) {
        const struct task *task = graph->tasks.items[order[next]];
        for (size_t i = 0; i < task->outputs.count; i++) {
            csp_task to = task->outputs.items[i]->dependency.to;
            if (--blockers[to] == 0)
                order[count++] = to;
        }
    }
    return count;
}

/* A blocked task always has a blocked source. */
static const struct edge *blocking_input(const csp_graph *graph, const size_t *blockers, csp_task task)
{
    struct edge *const *input = graph->tasks.items[task]->inputs.items;
    while (blockers[(*input)->dependency.from] == 0)
        input++;
    return *input;
}

/* A walk backwards from a blocked task must come round. Returns the edge of that cycle which the file has last, and
 * which is the likeliest mistake. */
static const struct edge *last_edge_of_cycle(const csp_graph *graph, const size_t *blockers)
{
    bool *is_seen = xcalloc(graph->tasks.count, sizeof *is_seen);
    csp_task member = 0;
    while (blockers[member] == 0)
        member++;
    for (; !is_seen[member]; member = blocking_input(graph, blockers, member)->dependency.from)
        is_seen[member] = true;
    free(is_seen);
    const struct edge *last = blocking_input(graph, blockers, member);
    for (const struct edge *edge = last; edge->dependency.from != member;) {
        edge = blocking_input(graph, blockers, edge->dependency.from);
        last = edge->line > last->line ? edge : last;
    }
    return last;
}

/* The text ends with that edge, and grows backwards from it. */
static char *describe_cycle(const csp_graph *graph, const size_t *blockers, const struct edge *last)
{
    enum { MOST_SHOWN = 6 };
    const char *closing = graph->tasks.items[last->dependency.to]->name;
    char *text = xformat("'%.30s'", closing);
    csp_task task = last->dependency.from;
    for (int shown = 0; shown < MOST_SHOWN && task != last->dependency.to; shown++) {
        char *longer = xformat("'%.30s' -> %s", graph->tasks.items[task]->name, text);
        free(text);
        text = longer;
        task = blocking_input(graph, blockers, task)->dependency.from;
    }
    char *whole = xformat("'%.30s' -> %s%s", closing, task == last->dependency.to ? "" : "... -> ", text);
    free(text);
    return whole;
}

char *graph_find_cycle(const csp_graph *graph, long *line)
{
    size_t count = graph->tasks.count;
    csp_task *order = xcalloc(count + 1, sizeof *order);
    size_t *blockers = xcalloc(count + 1, sizeof *blockers);
    char *text = NULL;
    if (sort(graph, order, blockers) < count) {
        const struct edge *last = last_edge_of_cycle(graph, blockers);
        text = describe_cycle(graph, blockers, last);
        *line = last->line;
    }
    free(order);
    free(blockers);
    return text;
}

bool graph_check_acyclic(const char *call, const csp_graph *graph)
{
    long line = 0;
    char *cycle = graph_find_cycle(graph, &line);
    if (!cycle)
        return true;
    world_misuse(call, "the graph has a cycle, %s; leave out one of these dependencies", cycle);
    free(cycle);
    return false;
}

csp_status csp_graph_sort(const csp_graph *graph, csp_task *order)
{
    if (!world_check_pointer(__func__, "the graph", graph) || !world_check_pointer(__func__, "the array", order) ||
        !graph_check_acyclic(__func__, graph))
        return CSP_INVALID;
    size_t *blockers = xcalloc(graph->tasks.count + 1, sizeof *blockers);
    sort(graph, order, blockers);
    free(blockers);
    return CSP_OK;
}
