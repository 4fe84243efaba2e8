/* Usage: script PLATFORM "NAME@HOST COMMAND..."... ["main COMMAND..."]
 * Spawns the processes, which get the pids 1, 2..., runs main's commands, and then the simulation.
 * A command is WORD:ARGUMENT:ARGUMENT. With '?' before it, it prints the caller, the date and its result.
 * Activities are numbered from 0 as a caller starts them. A message's payload is its size. */
#include <smpi/csp.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_WORDS = 5, MOST_ACTIVITIES = 8 };

struct caller {
    char *words[MOST_WORDS];
    csp_activity *activities[MOST_ACTIVITIES];
    void *payloads[MOST_ACTIVITIES];
    int count;
    char text[128]; /* a result that is no status */
};

static csp_mutex *mutex;
static csp_condition *condition;
static csp_semaphore *semaphore;
static csp_barrier *barrier;

#define IS(word) (strcmp(self->words[0], word) == 0)
#define NUMBER(i) (self->words[i] ? strtod(self->words[i], NULL) : CSP_FOREVER)
#define WHOLE(i) ((int)NUMBER(i))
#define HOST(i) csp_host_named(self->words[i])
#define BOX csp_mailbox_named(self->words[1])
#define PAYLOAD ((void *)(intptr_t)NUMBER(2))
#define HANDLE (&self->activities[WHOLE(1)])
#define DISK csp_disk_named(csp_here(), NULL)
#define SAY(...) (snprintf(self->text, sizeof self->text, __VA_ARGS__), CSP_OK)
#define ON(word, action)                                                                                               \
    if (IS(word))                                                                                                      \
    return action

enum { UNKNOWN = -1000 };

static void run_commands(void *commands);

static void print(const char *name, const char *result)
{
    printf("%s %.6g %s\n", name, csp_now(), result);
}

static void print_status(csp_status status, void *name)
{
    print(name, csp_status_text(status));
}

static void ring(void *unused)
{
    (void)unused;
    print("timer", csp_status_text(csp_post(csp_mailbox_named("rung"), NULL, 1e9, NULL)));
}

static void sleep_in_callback(void *unused)
{
    (void)unused;
    print("timer", csp_status_text(csp_sleep(1)));
}

static void discard(void *payload)
{
    printf("lost %ld\n", (long)(intptr_t)payload);
}

static int keep(struct caller *self, csp_activity *activity)
{
    self->activities[self->count++] = activity;
    return CSP_OK;
}

static int receive(struct caller *self)
{
    void *payload = NULL;
    csp_status status = csp_receive(BOX, &payload, NUMBER(2));
    return status == CSP_OK ? SAY("%ld", (long)(intptr_t)payload) : status;
}

static int on_mailboxes(struct caller *self)
{
    ON("send", csp_send(BOX, PAYLOAD, NUMBER(2), NUMBER(3)));
    ON("post", csp_post(BOX, PAYLOAD, NUMBER(2), discard));
    ON("recv", receive(self));
    ON("eager", csp_mailbox_deliver_to(BOX, HOST(2)));
    ON("length", SAY("%d", csp_mailbox_length(BOX)));
    ON("isend", keep(self, csp_start_send(BOX, PAYLOAD, NUMBER(2))));
    ON("irecv", keep(self, csp_start_receive(BOX, &self->payloads[self->count])));
    ON("payload", SAY("%ld", (long)(intptr_t)self->payloads[WHOLE(1)]));
    return UNKNOWN;
}

static int wait_any(struct caller *self)
{
    int position = 0;
    csp_status status = csp_wait_any(self->activities, self->count, NUMBER(1), &position);
    return SAY("%d %s", position, csp_status_text(status));
}

static int spin(csp_activity **activity)
{
    csp_status status = CSP_PENDING;
    while (status == CSP_PENDING)
        status = csp_test(activity);
    return status;
}

/* a and b compute, and a sends to b. */
static csp_activity *start_parallel(const struct caller *self)
{
    csp_host hosts[] = {csp_host_named("a"), csp_host_named("b")};
    return csp_start_parallel(2, hosts, (double[]){NUMBER(1), NUMBER(2)}, (double[]){0, NUMBER(3), 0, 0});
}

static int on_activities(struct caller *self)
{
    ON("sleep", csp_sleep(NUMBER(1)));
    ON("compute", csp_compute(NUMBER(1)));
    ON("read", csp_read(DISK, NUMBER(1)));
    ON("write", csp_write(DISK, NUMBER(1)));
    ON("iread", keep(self, csp_start_read(DISK, NUMBER(1))));
    ON("iwrite", keep(self, csp_start_write(DISK, NUMBER(1))));
    ON("icompute", keep(self, csp_start_compute(HOST(1), NUMBER(2), NUMBER(3))));
    ON("transfer", keep(self, csp_start_transfer(HOST(1), HOST(2), NUMBER(3))));
    ON("parallel", keep(self, start_parallel(self)));
    ON("timer", keep(self, csp_start_timer(NUMBER(1), ring, NULL)));
    ON("sleepy", keep(self, csp_start_timer(NUMBER(1), sleep_in_callback, NULL)));
    ON("wait", csp_wait(HANDLE, NUMBER(2)));
    ON("any", wait_any(self));
    ON("all", csp_wait_all(self->activities, self->count, NUMBER(1)));
    ON("copy", keep(self, *HANDLE));
    ON("test", csp_test(HANDLE));
    ON("spin", spin(HANDLE));
    ON("cancel", csp_cancel(HANDLE));
    ON("detach", csp_detach(HANDLE));
    ON("onend", csp_on_end(*HANDLE, print_status, "end"));
    ON("left", SAY("%g", csp_flops_left(*HANDLE)));
    return UNKNOWN;
}

static int recurse(int depth)
{
    volatile char frame[256] = {1};
    return depth > 0 ? recurse(depth - 1) + frame[0] : 0;
}

/* In real time. */
static int keep_busy(double seconds)
{
    return usleep((useconds_t)(1e6 * seconds));
}

static int on_processes(struct caller *self)
{
    ON("spawn", csp_spawn("child", HOST(1), run_commands, "?host sleep:1"));
    ON("join", csp_join(WHOLE(1), NUMBER(2)));
    ON("kill", csp_kill(WHOLE(1)));
    ON("suspend", csp_suspend(WHOLE(1)));
    ON("resume", csp_resume(WHOLE(1)));
    ON("migrate", csp_migrate(WHOLE(1), HOST(2)));
    ON("onexit", csp_on_exit(WHOLE(1), print_status, "exit"));
    ON("alive", SAY("%d", csp_process_is_alive(WHOLE(1))));
    ON("daemon", csp_set_daemon(csp_self(), true));
    ON("restart", csp_set_restart(csp_self(), true));
    ON("host", SAY("%s", csp_host_name(csp_here())));
    ON("own", SAY("%s", csp_process_property(csp_self(), self->words[1])));
    ON("deploy", csp_load_deployment(self->words[1]));
    ON("until", csp_run_until(NUMBER(1)));
    ON("recurse", recurse(WHOLE(1)));
    ON("busy", keep_busy(NUMBER(1)));
    ON("seterrno", (errno = WHOLE(1), CSP_OK));
    ON("errno", SAY("%d", errno));
    ON("log", (csp_log("%s", self->words[1]), CSP_OK));
    if (IS("exit"))
        csp_exit();
    if (IS("quit"))
        exit(WHOLE(1));
    if (IS("abort"))
        abort();
    return UNKNOWN;
}

static int on_synchronisation(struct caller *self)
{
    ON("lock", csp_mutex_lock(mutex, NUMBER(1)));
    ON("unlock", csp_mutex_unlock(mutex));
    ON("destroy", csp_mutex_destroy(mutex));
    ON("await", csp_condition_wait(condition, mutex, NUMBER(1)));
    ON("signal", csp_condition_signal(condition));
    ON("broadcast", csp_condition_broadcast(condition));
    ON("acquire", csp_semaphore_acquire(semaphore, NUMBER(1)));
    ON("release", csp_semaphore_release(semaphore));
    ON("meet", csp_barrier_wait(barrier, NUMBER(1)));
    return UNKNOWN;
}

static int describe_route(struct caller *self)
{
    csp_link *links[1];
    int count = csp_route(HOST(1), HOST(2), links, 1);
    return count < 0 ? count
                     : SAY("%d %s %g %g", count, csp_link_name(links[0]), csp_route_bandwidth(HOST(1), HOST(2)),
                           csp_route_latency(HOST(1), HOST(2)));
}

static int describe_link(struct caller *self, csp_link *link)
{
    return SAY("%g %g %d %s", csp_link_bandwidth(link), csp_link_latency(link), csp_link_is_on(link),
               csp_link_property(link, "k"));
}

/* The means of 100,000 draws. */
static int draw(struct caller *self)
{
    enum { DRAWS = 100000 };
    csp_random stream = csp_random_stream((uint64_t)NUMBER(1));
    double sums[4] = {0};
    for (int i = 0; i < DRAWS; i++) {
        sums[0] += (double)csp_random_below(&stream, 3);
        sums[1] += csp_random_uniform(&stream, 1, 3);
        sums[2] += csp_random_exponential(&stream, 3);
        sums[3] += pow(csp_random_normal(&stream, 5, 2) - 5, 2);
    }
    return SAY("%g %g %g %g", sums[0] / DRAWS, sums[1] / DRAWS, sums[2] / DRAWS, sums[3] / DRAWS);
}

static int on_the_platform(struct caller *self)
{
    ON("off", csp_host_switch(HOST(1), false));
    ON("on", csp_host_switch(HOST(1), true));
    ON("vigil", keep(self, csp_start_awaiting_host(HOST(1))));
    ON("cut", csp_link_switch(csp_link_named(self->words[1]), false));
    ON("mend", csp_link_switch(csp_link_named(self->words[1]), true));
    ON("pstate", csp_host_set_pstate(HOST(1), WHOLE(2)));
    ON("about", SAY("%g %d %d %d", csp_host_speed(HOST(1)), csp_host_cores(HOST(1)), csp_host_pstate_count(HOST(1)),
                    csp_host_is_on(HOST(1))));
    ON("props",
       SAY("%s %s %s", csp_host_property(csp_here(), "k"), csp_disk_property(DISK, "k"), csp_zone_property("z", "k")));
    ON("route", describe_route(self));
    ON("link", describe_link(self, csp_link_named(self->words[1])));
    ON("draw", draw(self));
    return UNKNOWN;
}

static void run_command(struct caller *self, char *command)
{
    static int (*const FAMILIES[])(struct caller *) = {on_mailboxes, on_activities, on_processes, on_synchronisation,
                                                       on_the_platform};
    bool prints = *command == '?';
    command += prints;
    for (int i = 0; i < MOST_WORDS; i++)
        self->words[i] = strsep(&command, ":");
    self->text[0] = '\0';
    int status = UNKNOWN;
    for (size_t i = 0; status == UNKNOWN && self->words[0] && i < sizeof FAMILIES / sizeof *FAMILIES; i++)
        status = FAMILIES[i](self);
    if (status == UNKNOWN)
        exit(3);
    if (prints)
        print(csp_self() ? csp_process_name(csp_self()) : "main", *self->text ? self->text : csp_status_text(status));
}

static void run_commands(void *commands)
{
    struct caller self = {0};
    char copy[1024];
    snprintf(copy, sizeof copy, "%s", (const char *)commands);
    for (char *rest = copy; rest;)
        run_command(&self, strsep(&rest, " "));
}

static void run_arguments(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        run_commands(argv[i]);
}

int main(int argc, char **argv)
{
    csp_init(&argc, argv);
    if (csp_load_platform(argv[1]) != CSP_OK || csp_register("scripted", run_arguments) != CSP_OK)
        return 2;
    mutex = csp_mutex_create();
    condition = csp_condition_create();
    semaphore = csp_semaphore_create(1);
    barrier = csp_barrier_create(3);
    for (int i = 2; i < argc; i++) {
        char *commands = argv[i];
        char *host = strsep(&commands, " ");
        const char *name = strsep(&host, "@");
        if (host)
            csp_spawn(name, csp_host_named(host), run_commands, commands);
        else
            run_commands(commands);
    }
    csp_status status = csp_run();
    print("run", csp_status_text(status));
    return status != CSP_OK;
}
