/* HEFT, a list scheduler: it takes the tasks by falling distance from the graph's end, and gives each to the host that
 * would finish it first, in a gap if one fits. The plan assumes one core a host, and links that are never shared; the
 * simulation then shows what becomes of it.
 *
 *     cc heft.c -o heft $(pkg-config --cflags --libs smpi-csp)
 *     ./heft heft-platform.xml heft-mosaic.dot */
#include <smpi/csp.h>
#include <stdio.h>
#include <stdlib.h>

struct slot {
    csp_task task;
    double rank; /* the longest way from its start to the graph's end, at mean costs */
    csp_host host;
    double start, end;
    struct slot *next; /* on its host */
};

/* The means over all hosts, and over all pairs of them. */
struct costs {
    double per_flop, per_transfer, per_byte;
};

static void *allocate(int count, size_t size)
{
    void *memory = calloc((size_t)count, size);
    if (!memory)
        abort();
    return memory;
}

static struct costs mean_costs(void)
{
    struct costs costs = {0};
    double hosts = csp_host_count();
    for (csp_host from = 0; from < hosts; from++) {
        costs.per_flop += 1 / csp_host_speed(from) / hosts;
        for (csp_host to = 0; to < hosts; to++) {
            if (to == from)
                continue;
            costs.per_transfer += csp_route_latency(from, to) / (hosts * (hosts - 1));
            costs.per_byte += 1 / csp_route_bandwidth(from, to) / (hosts * (hosts - 1));
        }
    }
    return costs;
}

static void rank(const csp_graph *graph, struct slot *slots, csp_task task, struct costs costs)
{
    double longest = 0;
    for (int i = 0; csp_task_output(graph, task, i); i++) {
        const csp_dependency *output = csp_task_output(graph, task, i);
        double transfer = output->bytes > 0 ? costs.per_transfer + output->bytes * costs.per_byte : 0;
        longest = fmax(longest, transfer + slots[output->to].rank);
    }
    slots[task] = (struct slot){task, .rank = csp_task_flops(graph, task) * costs.per_flop + longest};
}

/* Lists the tasks by falling rank. A task of no work may tie with one that waits for it, and must stay before it. */
static void list_by_rank(const csp_graph *graph, struct slot *slots, csp_task *list)
{
    int count = csp_graph_task_count(graph);
    struct costs costs = mean_costs();
    csp_graph_sort(graph, list);
    for (int i = count - 1; i >= 0; i--) {
        csp_task task = list[i];
        rank(graph, slots, task, costs);
        int position = i;
        for (; position + 1 < count && slots[list[position + 1]].rank > slots[task].rank; position++)
            list[position] = list[position + 1];
        list[position] = task;
    }
}

static double inputs_date(const csp_graph *graph, const struct slot *slots, csp_task task, csp_host host)
{
    double date = 0;
    for (int i = 0; csp_task_input(graph, task, i); i++) {
        const csp_dependency *input = csp_task_input(graph, task, i);
        const struct slot *source = &slots[input->from];
        double transfer = 0;
        if (source->host != host && input->bytes > 0)
            transfer = csp_route_latency(source->host, host) + input->bytes / csp_route_bandwidth(source->host, host);
        date = fmax(date, source->end + transfer);
    }
    return date;
}

/* `agendas` has each host's slots, by date. */
static void plan(const csp_graph *graph, struct slot *slots, csp_task task, struct slot **agendas)
{
    struct slot *best = &slots[task];
    struct slot **best_gap = NULL;
    for (csp_host host = 0; host < csp_host_count(); host++) {
        double start = inputs_date(graph, slots, task, host);
        double duration = csp_task_flops(graph, task) / csp_host_speed(host);
        struct slot **gap = &agendas[host];
        for (; *gap && ((*gap)->end <= start || start + duration > (*gap)->start); gap = &(*gap)->next)
            start = fmax(start, (*gap)->end);
        if (!best_gap || start + duration < best->end) {
            *best = (struct slot){task, best->rank, host, start, start + duration, *gap};
            best_gap = gap;
        }
    }
    if (best_gap)
        *best_gap = best;
}

static void schedule(csp_graph *graph, struct slot *slots)
{
    csp_task *list = allocate(csp_graph_task_count(graph), sizeof *list);
    struct slot **agendas = allocate(csp_host_count(), sizeof(struct slot *));
    list_by_rank(graph, slots, list);
    for (int i = 0; i < csp_graph_task_count(graph); i++)
        plan(graph, slots, list[i], agendas);
    for (csp_host host = 0; host < csp_host_count(); host++)
        for (const struct slot *slot = agendas[host]; slot; slot = slot->next)
            csp_task_place(graph, slot->task, host);
    free(agendas);
    free(list);
}

static void print_dates(const csp_graph *graph, const struct slot *slots)
{
    printf("%-12s %-8s %21s %21s\n", "task", "host", "planned", "simulated");
    for (csp_task task = 0; task < csp_graph_task_count(graph); task++)
        printf("%-12s %-8s %10.4f %10.4f %10.4f %10.4f\n", csp_task_name(graph, task), csp_host_name(slots[task].host),
               slots[task].start, slots[task].end, csp_task_start_date(graph, task), csp_task_end_date(graph, task));
}

int main(int argc, char **argv)
{
    if (csp_init(&argc, argv) != CSP_OK || argc != 3) {
        fprintf(stderr, "usage: %s PLATFORM GRAPH.dot\n", argv[0]);
        return 2;
    }
    csp_graph *graph = NULL;
    if (csp_load_platform(argv[1]) != CSP_OK || csp_graph_load(argv[2], &graph) != CSP_OK)
        return 1;
    struct slot *slots = allocate(csp_graph_task_count(graph), sizeof *slots);
    schedule(graph, slots);
    csp_graph_start(graph, NULL, NULL);
    csp_status status = csp_graph_wait(graph, CSP_FOREVER);
    print_dates(graph, slots);
    csp_log("the graph has ended: %s", csp_status_text(status));
    csp_graph_destroy(graph);
    free(slots);
    return status != CSP_OK;
}
