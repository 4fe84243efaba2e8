/* A master hands tasks to workers whose hosts and links fail. It never learns of a failure: it lends each task for a
 * while, lends it again if no result has come by then, and counts only the first result.
 *
 *     cc master-workers.c -o master-workers $(pkg-config --cflags --libs smpi-csp)
 *     ./master-workers master-workers-platform.xml master-workers-deployment.xml */
#include <smpi/csp.h>
#include <stdio.h>
#include <stdlib.h>

enum { NO_TASK = -1 };
static const double TASK_FLOPS = 4e9, TASK_BYTES = 1e6, NOTE_BYTES = 100;
static const double LOAN_SECONDS = 12, PATIENCE_SECONDS = 2;

/* From a worker, a result and a call for more; from the master, the answer. The receiver frees it. */
struct message {
    int task;
    csp_host sender;
};

struct loan {
    double due;
    int count;
    bool is_done;
};

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        abort();
    return memory;
}

static struct message *make_message(int task)
{
    struct message *message = allocate(1, sizeof *message);
    *message = (struct message){task, csp_here()};
    return message;
}

static bool receive(csp_mailbox *mailbox, struct message *message, double timeout)
{
    void *payload = NULL;
    if (csp_receive(mailbox, &payload, timeout) != CSP_OK)
        return false;
    *message = *(struct message *)payload;
    free(payload);
    return true;
}

static csp_mailbox *worker_mailbox(csp_host host)
{
    return csp_mailbox_named(csp_host_name(host));
}

/* After its host has been off, it starts here again, and remembers nothing. */
static void worker(int argc, char **argv)
{
    (void)argc;
    (void)argv;
    csp_set_daemon(csp_self(), true);
    csp_log("is up");
    for (int finished = NO_TASK;;) {
        struct message answer;
        csp_post(csp_mailbox_named("results"), make_message(finished), NOTE_BYTES, free);
        if (!receive(worker_mailbox(csp_here()), &answer, PATIENCE_SECONDS))
            continue; /* The result may have been lost, so it goes again. */
        if (answer.task == NO_TASK)
            csp_sleep(PATIENCE_SECONDS);
        else
            csp_compute(TASK_FLOPS);
        finished = answer.task;
    }
}

static int first_to_lend(const struct loan *loans, int task_count)
{
    for (int task = 0; task < task_count; task++)
        if (!loans[task].is_done && loans[task].due <= csp_now())
            return task;
    return NO_TASK;
}

static void lend(struct loan *loans, int task, csp_host host)
{
    struct message *message = make_message(task);
    csp_status status =
        csp_send(worker_mailbox(host), message, task == NO_TASK ? NOTE_BYTES : TASK_BYTES, PATIENCE_SECONDS / 2);
    if (status != CSP_OK) {
        csp_log("cannot reach %s: %s", csp_host_name(host), csp_status_text(status));
        free(message);
    } else if (task != NO_TASK) {
        csp_log("lends task %d to %s%s", task, csp_host_name(host), loans[task].count > 0 ? ", as it is overdue" : "");
        loans[task].count++;
        loans[task].due = csp_now() + LOAN_SECONDS;
    }
}

/* Its argument is the number of tasks. */
static void master(int argc, char **argv)
{
    static const double SILENCE_SECONDS = 600;
    int task_count = argc == 2 ? (int)strtol(argv[1], NULL, 10) : 0;
    if (task_count < 1) {
        csp_log("needs the number of tasks as its argument");
        return;
    }
    struct loan *loans = allocate((size_t)task_count, sizeof *loans);
    int done_count = 0;
    for (double heard_at = csp_now(); done_count < task_count && csp_now() < heard_at + SILENCE_SECONDS;) {
        struct message call;
        if (!receive(csp_mailbox_named("results"), &call, SILENCE_SECONDS))
            continue;
        heard_at = csp_now();
        if (call.task != NO_TASK && loans[call.task].is_done) {
            csp_log("ignores another result of task %d, from %s", call.task, csp_host_name(call.sender));
        } else if (call.task != NO_TASK) {
            csp_log("counts task %d, from %s", call.task, csp_host_name(call.sender));
            loans[call.task].is_done = true;
            done_count++;
        }
        lend(loans, first_to_lend(loans, task_count), call.sender);
    }
    csp_log("%d of %d tasks are done", done_count, task_count);
    free(loans);
}

int main(int argc, char **argv)
{
    if (csp_init(&argc, argv) != CSP_OK || argc != 3) {
        fprintf(stderr, "usage: %s PLATFORM DEPLOYMENT\n", argv[0]);
        return 2;
    }
    csp_register("master", master);
    csp_register("worker", worker);
    return csp_load_platform(argv[1]) != CSP_OK || csp_load_deployment(argv[2]) != CSP_OK || csp_run() != CSP_OK;
}
