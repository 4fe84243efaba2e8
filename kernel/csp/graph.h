/* kernel/csp/graph.h: a task graph's shape, and the state of its run. Only `main` and callbacks change one, and they
 * run alone, so nothing here is locked. Tasks, edges and texts lie in the graph's arena, and never move. */
#ifndef KERNEL_CSP_GRAPH_H
#define KERNEL_CSP_GRAPH_H

#include "kernel/base/arena.h"
#include "kernel/base/list.h"
#include "kernel/base/map.h"
#include "kernel/csp/csp.h"

/* Newest first. */
struct attribute {
    const char *key, *value;
    const struct attribute *older;
};

/* The lists that apply to a task, newest first. Tasks share them, so that a default is stored once. */
struct attribute_layer {
    const struct attribute *attributes;
    const struct attribute_layer *older;
};

struct edge {
    csp_dependency dependency;
    long line; /* 0 unless it comes from a file */
    struct step *transfer;
    bool has_arrived; /* since its target was last placed */
};

struct task {
    const char *name;
    csp_task number;
    double flops;
    const struct attribute_layer *properties;
    ARRAY_OF(struct edge *) inputs, outputs;

    csp_host host;
    csp_status status;
    double start_date, end_date;
    size_t sources_left; /* inputs whose task is not done */
    size_t inputs_left;  /* that have not arrived */
    struct list node;    /* in a queue of its host, or alone */
    struct step *computation;
    bool is_placed; /* and has not ended since */
    bool skips_queue, is_newly_ready;
    double failed_at;
    int failures; /* at that date */
};

/* What one graph has on one host. */
struct host_queue {
    struct list in_order; /* placed once, and not started */
    struct list skipping; /* placed again, and with all their inputs */
    int free_cores;
};

struct csp_graph {
    struct arena memory;
    ARRAY_OF(struct task *) tasks;
    struct map by_name, queues;

    csp_scheduler *scheduler;
    void *data;
    size_t done_count;
    struct step *opening;
    csp_semaphore *all_done; /* while `main` waits */
    bool has_started;
    bool is_in_callback, is_destroyed; /* a scheduler may destroy it, and it is freed once that has returned */
};

/* graph.c */

/* Needs a new name. */
struct task *graph_add_task(csp_graph *graph, const char *name, double flops);
struct edge *graph_add_edge(csp_graph *graph, struct task *from, struct task *to, double bytes);
void graph_free(csp_graph *graph);
/* These return false or NULL after reporting a wrong call. */
bool graph_check_caller(const char *call);
bool graph_check_change(const char *call, const csp_graph *graph);
struct task *graph_find_task(const char *call, const csp_graph *graph, csp_task task);

/* graph_order.c */

/* Returns NULL, or the text of a cycle ("'a' -> 'b' -> 'a'") for the caller to free. `*line` is then the last line
 * that has one of its edges. */
char *graph_find_cycle(const csp_graph *graph, long *line);
/* Returns false after reporting a cycle as a wrong call. */
bool graph_check_acyclic(const char *call, const csp_graph *graph);

#endif
