/* A volunteer's computer shares one core between projects, with the policies of a BOINC client:
 *   - Projects take turns by short-term debt: the time that their share owes them while they have tasks.
 *   - If taking turns would miss a deadline, the earliest such deadline goes first.
 *   - Long-term debt remembers that favour: a project that is far ahead of its share is not asked for more.
 *   - A server that does not answer is left alone for a random time, which doubles with each failure.
 *
 *     cc boinc.c -o boinc $(pkg-config --cflags --libs smpi-csp)
 *     ./boinc boinc-platform.xml boinc-calm.xml
 *     ./boinc boinc-platform.xml boinc-rough.xml */
#include <smpi/csp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };
enum { TURN = HOUR, WORK_BUFFER = DAY / 10, PATIENCE = MINUTE, LEAST_BACK_OFF = MINUTE, MOST_BACK_OFF = 4 * HOUR };
enum { MOST_PROJECTS = 8, MOST_TASKS = 64 };
static const double REQUEST_BYTES = 1e4, TASK_BYTES = 1e5;

/* The client fills in the first half and sends it; the server fills in the rest, and sends it back. */
struct order {
    csp_mailbox *reply_to;
    double flops_wanted;
    int room;

    int count;
    double task_flops, deadline;
};

struct task {
    double seconds_left, deadline;
};

struct project {
    const char *name;
    double share;
    struct task tasks[MOST_TASKS]; /* oldest first */
    int task_count;
    double short_debt, long_debt;
    double back_off, silent_until;
    bool is_endangered; /* taking turns would miss one of its deadlines */
    int done, late, failed_calls;
};

struct client {
    struct project projects[MOST_PROJECTS];
    int count;
    double speed;
    csp_random stream;
};

/* Arguments: the project's name, the flops of a task, and the days that a task may take. */
static void server(int argc, char **argv)
{
    if (argc != 4) {
        csp_log("needs three arguments: a name, flops and days");
        return;
    }
    csp_mailbox *mailbox = csp_mailbox_named(argv[1]);
    csp_mailbox_deliver_to(mailbox, csp_here()); /* so that a call fails at once while the host is off */
    csp_set_daemon(csp_self(), true);
    for (;;) {
        void *payload = NULL;
        if (csp_receive(mailbox, &payload, CSP_FOREVER) != CSP_OK)
            continue;
        struct order *order = payload;
        order->task_flops = strtod(argv[2], NULL);
        order->deadline = csp_now() + strtod(argv[3], NULL) * DAY;
        order->count = (int)fmin(ceil(order->flops_wanted / order->task_flops), order->room);
        csp_post(order->reply_to, order, order->count * TASK_BYTES, free);
    }
}

/* Looking ahead */

/* Plays the queues through with each project at its share of the core. A turn is kept in hand, since the client only
 * looks again after one. */
static void find_endangered(struct client *client)
{
    int next[MOST_PROJECTS] = {0};
    double progress[MOST_PROJECTS] = {0}; /* on that task */
    for (int i = 0; i < client->count; i++)
        client->projects[i].is_endangered = false;
    for (double date = csp_now();;) {
        int first = -1;
        double shares = 0;
        double step = INFINITY; /* in seconds for each unit of share */
        for (int i = 0; i < client->count; i++) {
            const struct project *project = &client->projects[i];
            if (next[i] == project->task_count)
                continue;
            shares += project->share;
            double needed = (project->tasks[next[i]].seconds_left - progress[i]) / project->share;
            first = needed < step ? i : first;
            step = fmin(step, needed);
        }
        if (first < 0)
            return;
        date += step * shares;
        for (int i = 0; i < client->count; i++)
            progress[i] += step * client->projects[i].share;
        struct project *project = &client->projects[first];
        project->is_endangered |= date > project->tasks[next[first]].deadline - TURN;
        next[first]++;
        progress[first] = 0;
    }
}

/* Fetching work */

static double queued_seconds(const struct project *project)
{
    double seconds = 0;
    for (int i = 0; i < project->task_count; i++)
        seconds += project->tasks[i].seconds_left;
    return seconds;
}

static bool may_call(const struct project *project)
{
    return csp_now() >= project->silent_until;
}

/* Each project should hold its share of the buffer. If the core may run dry, even one that is ahead is asked. */
static struct project *choose_supplier(struct client *client, double *seconds)
{
    double shares = 0;
    double queued = 0;
    for (int i = 0; i < client->count; i++) {
        shares += client->projects[i].share;
        queued += queued_seconds(&client->projects[i]);
    }
    struct project *best = NULL;
    for (struct project *project = client->projects; project < client->projects + client->count; project++) {
        double lack = fmax(WORK_BUFFER * project->share / shares - queued_seconds(project), WORK_BUFFER - queued);
        bool is_wanted = queued < WORK_BUFFER || (project->long_debt > -TURN && !project->is_endangered);
        if (lack > 0 && is_wanted && may_call(project) && project->task_count < MOST_TASKS &&
            (!best || project->long_debt > best->long_debt)) {
            best = project;
            *seconds = lack;
        }
    }
    return best;
}

/* Returns the server's answer, or NULL. */
static struct order *call(const struct project *project, double flops)
{
    char name[200];
    snprintf(name, sizeof name, "from %s to %d", project->name, csp_self());
    csp_mailbox *reply_to = csp_mailbox_named(name);
    struct order *order = malloc(sizeof *order);
    if (!order)
        abort();
    *order = (struct order){reply_to, flops, .room = MOST_TASKS - project->task_count};
    if (csp_send(csp_mailbox_named(project->name), order, REQUEST_BYTES, PATIENCE) != CSP_OK) {
        free(order);
        return NULL;
    }
    void *answer = NULL;
    return csp_receive(reply_to, &answer, PATIENCE) == CSP_OK ? answer : NULL;
}

static void fetch(struct client *client, struct project *project, double seconds)
{
    struct order *order = call(project, seconds * client->speed);
    if (!order) {
        project->failed_calls++;
        project->back_off = fmin(fmax(2 * project->back_off, LEAST_BACK_OFF), MOST_BACK_OFF);
        project->silent_until = csp_now() + project->back_off * csp_random_uniform(&client->stream, 0.5, 1);
        return;
    }
    project->back_off = 0;
    for (int i = 0; i < order->count && project->task_count < MOST_TASKS; i++)
        project->tasks[project->task_count++] = (struct task){order->task_flops / client->speed, order->deadline};
    free(order);
}

/* Computing */

static bool goes_before(const struct project *a, const struct project *b)
{
    if (a->is_endangered != b->is_endangered)
        return a->is_endangered;
    return a->is_endangered ? a->tasks[0].deadline < b->tasks[0].deadline : a->short_debt > b->short_debt;
}

static struct project *choose_runner(struct client *client)
{
    struct project *best = NULL;
    for (struct project *project = client->projects; project < client->projects + client->count; project++)
        if (project->task_count > 0 && (!best || goes_before(project, best)))
            best = project;
    return best;
}

/* Short-term debt is between the projects that have tasks; long-term debt also counts those that could get some. */
static void charge(struct client *client, struct project *runner, double seconds)
{
    double short_shares = 0;
    double long_shares = 0;
    for (const struct project *project = client->projects; project < client->projects + client->count; project++) {
        short_shares += project->task_count > 0 ? project->share : 0;
        long_shares += project->task_count > 0 || may_call(project) ? project->share : 0;
    }
    runner->short_debt -= seconds;
    runner->long_debt -= seconds;
    double short_debts = 0;
    for (struct project *project = client->projects; project < client->projects + client->count; project++) {
        if (project->task_count > 0 || may_call(project))
            project->long_debt += seconds * project->share / long_shares;
        project->short_debt =
            project->task_count > 0 ? project->short_debt + seconds * project->share / short_shares : 0;
        short_debts += project->short_debt;
    }
    /* What an idle project has just been forgiven is spread over the others, so that the sum stays 0. */
    for (struct project *project = client->projects; project < client->projects + client->count; project++)
        if (project->task_count > 0)
            project->short_debt -= short_debts * project->share / short_shares;
}

static void run_turn(struct client *client, struct project *project, double longest)
{
    struct task *task = &project->tasks[0];
    double seconds = fmin(task->seconds_left, longest);
    double start = csp_now();
    csp_compute(seconds * client->speed);
    charge(client, project, csp_now() - start);
    task->seconds_left -= seconds;
    if (task->seconds_left > 0)
        return;
    project->done++;
    project->late += csp_now() > task->deadline;
    memmove(task, task + 1, (size_t)--project->task_count * sizeof *task);
}

static void work_until(struct client *client, double end)
{
    while (csp_now() < end) {
        find_endangered(client);
        double seconds = 0;
        struct project *supplier = choose_supplier(client, &seconds);
        struct project *runner = choose_runner(client);
        /* A turn of at least a second, since a tiny one might not move the clock. */
        if (supplier)
            fetch(client, supplier, seconds);
        else if (runner)
            run_turn(client, runner, fmin(TURN, fmax(end - csp_now(), 1)));
        else
            csp_sleep(LEAST_BACK_OFF);
    }
}

/* Arguments: the hours to run for, then each project's name and share. */
static void volunteer(int argc, char **argv)
{
    if (argc < 4 || argc % 2 != 0 || argc > 2 + 2 * MOST_PROJECTS) {
        csp_log("needs hours, and then a name and a share for each of 1 to %d projects", MOST_PROJECTS);
        return;
    }
    struct client client = {.speed = csp_host_speed(csp_here()), .stream = csp_random_stream((uint64_t)csp_self())};
    for (int i = 2; i < argc; i += 2)
        client.projects[client.count++] = (struct project){argv[i], .share = strtod(argv[i + 1], NULL)};
    work_until(&client, csp_now() + strtod(argv[1], NULL) * HOUR);
    for (const struct project *project = client.projects; project < client.projects + client.count; project++)
        csp_log("%s: %d tasks done, %d late, %d failed calls", project->name, project->done, project->late,
                project->failed_calls);
}

int main(int argc, char **argv)
{
    if (csp_init(&argc, argv) != CSP_OK || argc != 3) {
        fprintf(stderr, "usage: %s PLATFORM DEPLOYMENT\n", argv[0]);
        return 2;
    }
    csp_register("server", server);
    csp_register("volunteer", volunteer);
    return csp_load_platform(argv[1]) != CSP_OK || csp_load_deployment(argv[2]) != CSP_OK || csp_run() != CSP_OK;
}
