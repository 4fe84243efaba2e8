/* Drives the task-graph calls from a script on stdin, one command a line. It prints what the scheduler is told, and
 * each status that is not CSP_OK. Usage: graphs PLATFORM
 *
 * These run the rest of their line later: "at DELAY" from a timer, "spawn" in a process, "when TASK NEWS" the first
 * time that the scheduler is told so, and "whenever TASK NEWS" each time. */
#include <smpi/csp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WORDS = 12, LINE_BYTES = 1000, MOST_KEPT = 1000 };

struct line {
    char text[LINE_BYTES];
    const char *words[MOST_WORDS]; /* empty after the last */
};

static csp_graph *graph;
static const char **rules[MOST_KEPT];
static int rule_count;
static bool is_quiet;

static void perform(void *command);

static const char *news_of(csp_status status)
{
    if (status == CSP_OK || status == CSP_PENDING)
        return status == CSP_OK ? "done" : "ready";
    return status == CSP_HOST_FAILED ? "host-failed" : status == CSP_LINK_FAILED ? "link-failed" : "wrong";
}

static void follow_rules(csp_graph *told, csp_task task, csp_status status, void *data)
{
    (void)data;
    const char *name = csp_task_name(told, task);
    if (!is_quiet)
        printf("%.9g %s %s\n", csp_now(), name, news_of(status));
    for (int i = 0; graph && i < rule_count; i++) {
        const char **rule = rules[i];
        if (!rule || strcmp(rule[1], name) != 0 || strcmp(rule[2], news_of(status)) != 0)
            continue;
        if (strcmp(rule[0], "when") == 0)
            rules[i] = NULL;
        perform(rule + 3);
    }
}

static void print_shape(const char *key)
{
    for (csp_task task = 0; task < csp_graph_task_count(graph); task++) {
        const char *property = csp_task_property(graph, task, key);
        printf("task\t%s\t%.17g\t%s\n", csp_task_name(graph, task), csp_task_flops(graph, task),
               property ? property : "-");
        for (int i = 0; csp_task_output(graph, task, i); i++) {
            const csp_dependency *output = csp_task_output(graph, task, i);
            printf("edge\t%s\t%s\t%.17g\n", csp_task_name(graph, output->from), csp_task_name(graph, output->to),
                   output->bytes);
        }
    }
}

static void print_dates(void)
{
    for (csp_task task = 0; task < csp_graph_task_count(graph); task++) {
        csp_host host = csp_task_host(graph, task);
        printf("%s %s %.12g %.12g %s\n", csp_task_name(graph, task), host < 0 ? "-" : csp_host_name(host),
               csp_task_start_date(graph, task), csp_task_end_date(graph, task),
               csp_status_text(csp_task_status(graph, task)));
    }
}

static csp_status place_all(csp_host host)
{
    int count = csp_graph_task_count(graph);
    if (count < 0)
        return count;
    csp_task *order = calloc((size_t)count + 1, sizeof *order);
    csp_status status = csp_graph_sort(graph, order);
    for (int i = 0; status == CSP_OK && i < count; i++)
        status = csp_task_place(graph, order[i], host);
    free(order);
    return status;
}

static bool is(const char **words, const char *command)
{
    return strcmp(words[0], command) == 0;
}

static double number(const char *word)
{
    return strtod(word, NULL);
}

static int call(const char **words)
{
    if (is(words, "load"))
        return csp_graph_load(words[1], &graph);
    if (is(words, "task"))
        return csp_graph_add_task(graph, words[1], number(words[2]));
    if (is(words, "edge"))
        return csp_graph_add_dependency(graph, csp_task_named(graph, words[1]), csp_task_named(graph, words[2]),
                                        number(words[3]));
    if (is(words, "place"))
        return csp_task_place(graph, csp_task_named(graph, words[1]), csp_host_named(words[2]));
    if (is(words, "place-all"))
        return place_all(csp_host_named(words[1]));
    if (is(words, "start"))
        return csp_graph_start(graph, follow_rules, NULL);
    if (is(words, "wait"))
        return csp_graph_wait(graph, *words[1] ? number(words[1]) : CSP_FOREVER);
    if (is(words, "run"))
        return csp_run();
    if (is(words, "host"))
        return csp_host_switch(csp_host_named(words[1]), strcmp(words[2], "on") == 0);
    if (is(words, "link"))
        return csp_link_switch(csp_link_named(words[1]), strcmp(words[2], "on") == 0);
    if (is(words, "compute"))
        return csp_compute(number(words[1]));
    if (is(words, "spawn"))
        return csp_spawn("process", 0, perform, words + 1);
    if (is(words, "at"))
        return csp_detach(&(csp_activity *){csp_start_timer(number(words[1]), perform, words + 2)});
    if (is(words, "destroy")) {
        csp_status status = csp_graph_destroy(graph);
        graph = status == CSP_OK ? NULL : graph;
        return status;
    }
    if (is(words, "create"))
        graph = csp_graph_create();
    else if ((is(words, "when") || is(words, "whenever")) && rule_count < MOST_KEPT)
        rules[rule_count++] = words;
    else if (is(words, "quiet"))
        is_quiet = true;
    else if (is(words, "shape"))
        print_shape(words[1]);
    else if (is(words, "dates"))
        print_dates();
    else if (is(words, "now"))
        printf("%.9g\n", csp_now());
    else
        abort();
    return CSP_OK;
}

static void perform(void *command)
{
    const char **words = command;
    int status = call(words);
    if (status < 0)
        printf("%.9g %s: %s\n", csp_now(), words[0], csp_status_text(status));
}

int main(int argc, char **argv)
{
    static struct line lines[MOST_KEPT]; /* rules and timers point into them */
    if (csp_init(&argc, argv) != CSP_OK || argc != 2 || csp_load_platform(argv[1]) != CSP_OK)
        return 1;
    for (struct line *line = lines; fgets(line->text, LINE_BYTES, stdin); line++) {
        for (int i = 0; i < MOST_WORDS; i++) {
            const char *word = strtok(i == 0 ? line->text : NULL, " \n");
            line->words[i] = word ? word : "";
        }
        if (*line->words[0])
            perform(line->words);
        if (line == lines + MOST_KEPT - 1)
            return 1;
    }
    return 0;
}
