/* Usage: mayhem PLATFORM SEED
 * Processes make random calls, and kill, suspend and move each other, while hosts and links fail.
 * What they print shows every date and order, for comparing runs. It also checks that no message is received twice or
 * vanishes, that nothing outlasts its timeout, and that the mutex excludes. */
#include "kernel/csp/csp.h"

#include <stdio.h>
#include <stdlib.h>

enum { HOSTS = 6, PROCESSES = 24, BOXES = 5, STEPS = 60, HANDLES = 3, MOST_MESSAGES = 4 * STEPS };

static struct player {
    csp_random random;
    int steps, posted;
    int fates[MOST_MESSAGES]; /* how often each of its messages was received or discarded */
} players[PROCESSES];

static csp_mailbox *boxes[BOXES], *counted;
static csp_mutex *mutex;
static csp_condition *condition;
static csp_semaphore *semaphore;
static csp_barrier *barrier;
static long guarded;

static void check(bool holds, const char *claim)
{
    if (!holds) {
        fprintf(stderr, "mayhem: at %.9f s, it is not so that %s\n", csp_now(), claim);
        abort();
    }
}

static int below(struct player *self, int bound)
{
    return (int)csp_random_below(&self->random, (uint64_t)bound);
}

/* Few values, so that much happens at the same dates. */
static double seconds(struct player *self)
{
    return 0.01 * below(self, 4);
}

static void note_fate(void *fate)
{
    check(++*(int *)fate == 1, "a message ends once");
}

static void log_end(csp_status status, void *unused)
{
    (void)unused;
    csp_log("callback: %s", csp_status_text(status));
}

static csp_activity *start_something(struct player *self, void **payload)
{
    csp_host hosts[] = {below(self, HOSTS), below(self, HOSTS)};
    double bytes[] = {0, 1e6 * below(self, 3), 1e6 * below(self, 3), 0};
    csp_mailbox *box = boxes[below(self, BOXES)];
    switch (below(self, 6)) {
    case 0:
        return csp_start_send(box, self, bytes[1]);
    case 1:
        return csp_start_receive(box, payload);
    case 2:
        return csp_start_compute(hosts[0], 2e8, 1 + below(self, 2));
    case 3:
        return csp_start_transfer(hosts[0], hosts[1], bytes[1]);
    case 4:
        return csp_start_parallel(2, hosts, (double[]){1e8, 2e8}, bytes);
    default:
        return csp_start_timer(seconds(self), NULL, NULL);
    }
}

static int use_handles(struct player *self, csp_activity **handles)
{
    static void *payload; /* only the engine writes it */
    csp_activity **handle = &handles[below(self, HANDLES)];
    int position = 0;
    if (!*handle) {
        *handle = start_something(self, &payload);
        return below(self, 3) ? CSP_OK : csp_on_end(*handle, log_end, NULL);
    }
    switch (below(self, 6)) {
    case 0:
        return csp_wait(handle, seconds(self));
    case 1:
        return csp_wait_any(handles, HANDLES, seconds(self), &position);
    case 2:
        return csp_wait_all(handles, HANDLES, seconds(self));
    case 3:
        return csp_test(handle);
    case 4:
        return csp_cancel(handle);
    default:
        return csp_detach(handle);
    }
}

static int exchange(struct player *self)
{
    void *payload = NULL;
    csp_mailbox *box = boxes[below(self, BOXES)];
    double timeout = seconds(self);
    switch (below(self, 4)) {
    case 0:
        return csp_send(box, self, 1e6, timeout);
    case 1:
        return csp_receive(box, &payload, timeout);
    case 2:
        return csp_mailbox_deliver_to(box, below(self, 2) ? csp_here() : CSP_NO_HOST);
    default:
        return csp_post(counted, &self->fates[self->posted++], 1e6, note_fate);
    }
}

static int synchronise(struct player *self)
{
    switch (below(self, 5)) {
    case 0:
        return csp_barrier_wait(barrier, seconds(self));
    case 1:
        return csp_semaphore_acquire(semaphore, seconds(self));
    case 2:
        return csp_semaphore_release(semaphore);
    case 3:
        return csp_condition_signal(condition);
    default:
        if (csp_mutex_lock(mutex, seconds(self)) != CSP_OK)
            return CSP_TIMEOUT;
        csp_condition_wait(condition, mutex, seconds(self));
        long mine = ++guarded;
        csp_sleep(seconds(self) / 4);
        check(guarded == mine, "the mutex excludes");
        return csp_mutex_unlock(mutex);
    }
}

static void resume(void *pid)
{
    csp_resume((csp_pid)(intptr_t)pid);
}

static void switch_host_on(void *host)
{
    csp_host_switch((csp_host)(intptr_t)host, true);
}

static void switch_link_on(void *link)
{
    csp_link_switch(link, true);
}

/* First, since the caller may not outlive what it is about to do. */
static void undo_soon(csp_function *undo, void *data)
{
    csp_activity *timer = csp_start_timer(0.01, undo, data);
    csp_detach(&timer);
}

static void nap(void *unused)
{
    (void)unused;
    csp_sleep(0.01);
}

static int disturb(struct player *self)
{
    csp_pid victim = 1 + below(self, PROCESSES);
    csp_host host = below(self, HOSTS);
    csp_link *link = NULL;
    switch (below(self, 12)) {
    case 0:
        return below(self, 3) ? CSP_OK : csp_kill(victim);
    case 1:
        undo_soon(switch_host_on, (void *)(intptr_t)host);
        return csp_host_switch(host, false);
    case 2:
        csp_route(host, (host + 1) % HOSTS, &link, 1);
        undo_soon(switch_link_on, link);
        return csp_link_switch(link, false);
    case 3:
    case 4:
        undo_soon(resume, (void *)(intptr_t)victim);
        return csp_suspend(victim);
    case 5:
    case 6:
        return csp_migrate(victim, host);
    case 7:
        return victim == csp_self() ? CSP_OK : csp_join(victim, seconds(self));
    case 8:
        return csp_spawn("napper", host, nap, NULL);
    default:
        return csp_compute(1e8);
    }
}

static void play(void *data)
{
    struct player *self = data;
    csp_activity *handles[HANDLES] = {0};
    while (self->steps++ < STEPS) {
        int family = below(self, 8);
        int status = family < 3   ? use_handles(self, handles)
                     : family < 6 ? exchange(self)
                     : family < 7 ? synchronise(self)
                                  : disturb(self);
        check(status != CSP_INVALID, "the call is valid");
        printf("%.12f %d: family %d gives %d\n", csp_now(), csp_self(), family, status);
    }
}

/* It is alone on a host that never fails, and its receives often time out under a message. */
static void collect(void *data)
{
    for (;;) {
        void *fate = NULL;
        double timeout = 0.002 * below(data, 8);
        double deadline = csp_now() + timeout;
        if (csp_receive(counted, &fate, timeout) == CSP_OK)
            note_fate(fate);
        check(csp_now() <= deadline + 1e-9, "a receive ends by its timeout");
    }
}

int main(int argc, char **argv)
{
    static struct player collector;
    if (csp_init(&argc, argv) != CSP_OK || argc != 3 || csp_configure("random/seed", argv[2]) != CSP_OK ||
        csp_load_platform(argv[1]) != CSP_OK)
        return 2;
    mutex = csp_mutex_create();
    condition = csp_condition_create();
    semaphore = csp_semaphore_create(1);
    barrier = csp_barrier_create(2);
    counted = csp_mailbox_named("counted");
    for (int i = 0; i < BOXES; i++)
        boxes[i] = csp_mailbox_named((char[]){(char)('a' + i), '\0'});
    for (int i = 0; i < PROCESSES; i++) {
        players[i].random = csp_random_stream((uint64_t)i);
        csp_pid pid = csp_spawn("player", i % HOSTS, play, &players[i]);
        csp_set_restart(pid, true);
        csp_on_exit(pid, log_end, NULL);
    }
    collector.random = csp_random_stream(PROCESSES);
    csp_set_daemon(csp_spawn("collector", csp_host_count() - 1, collect, &collector), true);
    check(csp_run_until(5) == CSP_OK && csp_run() == CSP_OK, "the run ends");
    for (int i = 0; i < PROCESSES; i++)
        for (int message = 0; message < players[i].posted; message++)
            check(players[i].fates[message] == 1, "every message is received or discarded");
    puts("ok");
    return 0;
}
