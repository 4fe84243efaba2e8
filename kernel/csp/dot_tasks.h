/* kernel/csp/dot_tasks.h: what the nodes, edges and sizes of a DOT file mean for a task graph. */
#ifndef KERNEL_CSP_DOT_TASKS_H
#define KERNEL_CSP_DOT_TASKS_H

#include "kernel/csp/dot_tokens.h"
#include "kernel/csp/graph.h"

/* What the brackets of one statement say, or the defaults that are in force. All zeros says nothing. */
struct dot_settings {
    bool sets_size;
    double size; /* NAN after size="", which is how Graphviz writes "none" */
    const struct attribute_layer *properties;
};

struct dot_node {
    long line; /* of its first mention */
    bool has_size;
};

/* Begin with `graph` and `path`, and all else zero. */
struct dot_tasks {
    csp_graph *graph;
    const char *path;
    bool is_strict;
    ARRAY_OF(struct dot_node) nodes; /* by task */
    struct map edges;                /* by their two tasks */
    size_t repeat_count;             /* transfers that were left out */
    const struct edge *first_repeated;
    long first_repeat_line;
};

/* Returns false after reporting that the value is not a size. */
bool dot_read_size(const struct dot_token *value, bool is_of_edge, struct dot_settings *settings);
/* Lays one statement's settings over others. */
void dot_override(struct dot_tasks *tasks, struct dot_settings *base, const struct dot_settings *own);

/* Finds the task, or makes it with the defaults. */
struct task *dot_mention(struct dot_tasks *tasks, const struct dot_token *name, const struct dot_settings *defaults);
void dot_set_node(struct dot_tasks *tasks, struct task *task, const struct dot_settings *own);
void dot_add_edge(struct dot_tasks *tasks, struct task *from, struct task *to, long line,
                  const struct dot_settings *defaults, const struct dot_settings *own);

/* Once the whole file is read. Returns false after reporting that it is no task graph. */
bool dot_finish(struct dot_tasks *tasks);
/* Leaves the graph. */
void dot_tasks_clear(struct dot_tasks *tasks);

#endif
