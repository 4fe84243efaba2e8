#include "kernel/csp/dot_tasks.h"

#include "kernel/base/text.h"
#include "kernel/base/units.h"

#include <stdlib.h>
#include <string.h>

bool dot_read_size(const struct dot_token *value, bool is_of_edge, struct dot_settings *settings)
{
    static const double NO_TRANSFER = -1; /* as SimGrid's files write it */
    settings->sets_size = true;
    settings->size = NAN;
    if (value->text[strspn(value->text, BLANKS)] == '\0')
        return true;
    struct reading reading = units_read(value->text, is_of_edge ? QUANTITY_SIZE : QUANTITY_SPEED);
    /* Work has the units of a speed, but not its message. */
    if (reading.problem && !is_of_edge && !strchr(value->text, ','))
        reading.problem = "is not an amount of work; write flops like 2500000, 2.5e6 or 2.5Mf";
    if (reading.problem)
        return diag_error(value->place, "size \"%.60s\" %s", value->text, reading.problem);
    if (reading.value < 0 && !(is_of_edge && reading.value == NO_TRANSFER))
        return diag_error(value->place, "size \"%.60s\" is negative; give 0 or more%s", value->text,
                          is_of_edge ? ", or no size for an edge that carries nothing" : "");
    settings->size = reading.value > 0 ? reading.value : 0;
    return true;
}

static const struct attribute_layer *add_layer(struct dot_tasks *tasks, const struct attribute_layer *older,
                                               const struct attribute_layer *own)
{
    if (!own || !older)
        return own ? own : older;
    return arena_copy(&tasks->graph->memory, &(struct attribute_layer){own->attributes, older}, sizeof *own);
}

void dot_override(struct dot_tasks *tasks, struct dot_settings *base, const struct dot_settings *own)
{
    if (own->sets_size) {
        base->sets_size = true;
        base->size = own->size;
    }
    base->properties = add_layer(tasks, base->properties, own->properties);
}

static double amount_of(const struct dot_settings *settings)
{
    return isnan(settings->size) ? 0 : settings->size;
}

static void set_flops(struct dot_tasks *tasks, struct task *task, const struct dot_settings *settings)
{
    if (!settings->sets_size)
        return;
    task->flops = amount_of(settings);
    tasks->nodes.items[task->number].has_size = !isnan(settings->size);
}

struct task *dot_mention(struct dot_tasks *tasks, const struct dot_token *name, const struct dot_settings *defaults)
{
    struct task *task = map_get_name(&tasks->graph->by_name, name->text);
    if (task)
        return task;
    task = graph_add_task(tasks->graph, name->text, 0);
    ARRAY_PUSH(tasks->nodes, ((struct dot_node){.line = name->place.line}));
    task->properties = defaults->properties;
    set_flops(tasks, task, defaults);
    return task;
}

void dot_set_node(struct dot_tasks *tasks, struct task *task, const struct dot_settings *own)
{
    task->properties = add_layer(tasks, task->properties, own->properties);
    set_flops(tasks, task, own);
}

/* In a strict graph, an edge that comes again is the same edge. In another, SimGrid keeps the first transfer. */
void dot_add_edge(struct dot_tasks *tasks, struct task *from, struct task *to, long line,
                  const struct dot_settings *defaults, const struct dot_settings *own)
{
    uint64_t key = map_pair((uint32_t)from->number, (uint32_t)to->number);
    double bytes = amount_of(own->sets_size ? own : defaults);
    struct edge *edge = map_get(&tasks->edges, key);
    if (!edge) {
        edge = graph_add_edge(tasks->graph, from, to, bytes);
        edge->line = line;
        map_add(&tasks->edges, key, edge);
    } else if (tasks->is_strict ? own->sets_size : edge->dependency.bytes == 0) {
        edge->dependency.bytes = bytes;
    } else if (!tasks->is_strict && bytes > 0 && tasks->repeat_count++ == 0) {
        tasks->first_repeated = edge;
        tasks->first_repeat_line = line;
    }
}

/* As in SimGrid, "root" comes before all other tasks and "end" after them, unless the file's edges say otherwise. */
static void tie_root_and_end(csp_graph *graph)
{
    struct task *root = map_get_name(&graph->by_name, "root");
    struct task *end = map_get_name(&graph->by_name, "end");
    for (size_t i = 0; root && root->inputs.count == 0 && i < graph->tasks.count; i++)
        if (graph->tasks.items[i] != root && graph->tasks.items[i]->inputs.count == 0)
            graph_add_edge(graph, root, graph->tasks.items[i], 0);
    for (size_t i = 0; end && end->outputs.count == 0 && i < graph->tasks.count; i++)
        if (graph->tasks.items[i] != end && graph->tasks.items[i]->outputs.count == 0)
            graph_add_edge(graph, graph->tasks.items[i], end, 0);
}

/* A name that is mistyped in an edge makes such a task. */
static void warn_of_missing_sizes(const struct dot_tasks *tasks)
{
    const struct task *first = NULL;
    size_t count = 0;
    for (size_t i = 0; i < tasks->nodes.count; i++) {
        const struct task *task = tasks->graph->tasks.items[i];
        bool is_marker = strcmp(task->name, "root") == 0 || strcmp(task->name, "end") == 0;
        if (!tasks->nodes.items[i].has_size && !is_marker && count++ == 0)
            first = task;
    }
    if (!first)
        return;
    char others[60] = "";
    if (count > 1)
        snprintf(others, sizeof others, " (the first of %zu such tasks)", count);
    diag_warning((struct place){tasks->path, tasks->nodes.items[first->number].line},
                 "task '%.60s' has no size, so it takes no time%s; check its name, or give it [size=FLOPS]",
                 first->name, others);
}

static void warn_of_repeats(const struct dot_tasks *tasks)
{
    const struct edge *edge = tasks->first_repeated;
    if (!edge)
        return;
    char others[60] = "";
    if (tasks->repeat_count > 1)
        snprintf(others, sizeof others, " (the first of %zu such edges)", tasks->repeat_count);
    diag_warning((struct place){tasks->path, tasks->first_repeat_line},
                 "'%.60s' -> '%.60s' repeats the edge of line %ld, and is left out%s; to send both, write one edge "
                 "with the sum of their sizes",
                 tasks->graph->tasks.items[edge->dependency.from]->name,
                 tasks->graph->tasks.items[edge->dependency.to]->name, edge->line, others);
}

bool dot_finish(struct dot_tasks *tasks)
{
    struct place place = {tasks->path, 0};
    if (tasks->nodes.count == 0)
        return diag_error(place, "this graph has no task; add a node such as: a [size=\"1e9\"]");
    char *cycle = graph_find_cycle(tasks->graph, &place.line);
    if (cycle) {
        diag_error(place, "this edge closes a cycle, %s; remove or reverse one of these edges", cycle);
        free(cycle);
        return false;
    }
    tie_root_and_end(tasks->graph);
    warn_of_missing_sizes(tasks);
    warn_of_repeats(tasks);
    return true;
}

void dot_tasks_clear(struct dot_tasks *tasks)
{
    free(tasks->nodes.items);
    map_clear(&tasks->edges, NULL);
}
