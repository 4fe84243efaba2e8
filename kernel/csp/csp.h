/* <smpi/csp.h>: simulate communicating processes on a platform. Link with `pkg-config --cflags --libs smpi-csp`.
 *
 * Dates and durations are in seconds, work in flops and sizes in bytes. A process's own code takes no simulated time.
 *
 * Errors are negative values of csp_status, also from the functions that otherwise return a number. CSP_INVALID and
 * CSP_BAD_FILE come with a message on stderr.
 *
 * There are three kinds of caller. A process may call anything but the first section. `main` may call anything that
 * needs no host of its own, and when it waits, the simulation runs meanwhile. A callback is like `main`, but may not
 * wait. */
#ifndef SMPI_CSP_H
#define SMPI_CSP_H

#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef enum csp_status {
    CSP_OK = 0,
    CSP_PENDING = -1,     /* the activity has not ended */
    CSP_TIMEOUT = -2,     /* the time allowed has passed */
    CSP_CANCELLED = -3,   /* the activity was cancelled, or the process killed */
    CSP_HOST_FAILED = -4, /* a host that it needed was off, or went off */
    CSP_LINK_FAILED = -5, /* likewise for a link */
    CSP_DEADLOCK = -6,    /* nothing is left to happen that could end the wait */
    CSP_NOT_FOUND = -7,   /* there is no such host or route, or the process is not alive */
    CSP_NO_HOST = -8,     /* in place of a host: where `main` and callbacks are */
    CSP_INVALID = -9,     /* a wrong argument, or a call that this caller may not make */
    CSP_BAD_FILE = -10
} csp_status;

/* As a timeout. */
#define CSP_FOREVER HUGE_VAL

typedef int csp_host; /* from 0, in the order of the platform file */
typedef int csp_pid;  /* from 1, in the order of spawning, and never reused */
typedef struct csp_link csp_link;
typedef struct csp_disk csp_disk;
typedef struct csp_mailbox csp_mailbox;
typedef struct csp_activity csp_activity;

typedef void csp_function(void *data);
typedef void csp_callback(csp_status status, void *data);

/* A few words, such as "a host failed". */
const char *csp_status_text(int status);

/* ---- The simulation: for `main` ---- */

/* Takes out of the arguments those that are for the simulator: --cfg=KEY:VALUE, -compat simgrid, -stats, --log=SPEC
 * and --help-cfg. */
csp_status csp_init(int *argc, char **argv);
/* Like --cfg, which wins over it. Call it before the platform is loaded. */
csp_status csp_configure(const char *key, const char *value);
/* A file, or the name of a ready platform. There is one platform, and all below needs it. */
csp_status csp_load_platform(const char *path);

/* Names a function for deployment files. Its first argument is that name. */
csp_status csp_register(const char *name, void (*function)(int argc, char **argv));
/* Spawns the actors of a file in SimGrid's format: all of them, or none if it is wrong. */
csp_status csp_load_deployment(const char *path);

/* Runs until nothing is left to happen. Daemons are killed once no other process is left, and no work or timer of
 * `main`'s or a callback's. CSP_DEADLOCK comes with a list of what each process waits for. */
csp_status csp_run(void);
/* Runs all that happens up to the date, and leaves the clock there. */
csp_status csp_run_until(double date);

/* ---- Time, the log and random numbers ---- */

double csp_now(void);
/* Prints a line on stdout, after the date and the caller's name and host. */
void csp_log(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A stream depends on its number and on --cfg=random/seed alone. Give each process its own. */
typedef struct csp_random {
    uint64_t state;
} csp_random;

csp_random csp_random_stream(uint64_t number);
/* From 0 to bound - 1. */
uint64_t csp_random_below(csp_random *stream, uint64_t bound);
double csp_random_uniform(csp_random *stream, double low, double high);
double csp_random_exponential(csp_random *stream, double mean);
double csp_random_normal(csp_random *stream, double mean, double deviation);

/* ---- Processes ---- */

/* It starts at the current date, and ends when `body` returns. The name is copied. */
csp_pid csp_spawn(const char *name, csp_host host, csp_function *body, void *data);
/* 0 in `main` and in a callback. */
csp_pid csp_self(void);
/* The caller's host, or CSP_NO_HOST. */
csp_host csp_here(void);
/* Ends the calling process. Nothing on its stack is cleaned up. */
__attribute__((noreturn)) void csp_exit(void);

/* Tells how it ended: CSP_OK, CSP_CANCELLED if it was killed, or CSP_HOST_FAILED. */
csp_status csp_join(csp_pid pid, double timeout);
/* Calls back, with that same status, the next time that it ends. */
csp_status csp_on_exit(csp_pid pid, csp_callback *callback, void *data);
/* It ends where it stands, and its mutexes are unlocked. */
csp_status csp_kill(csp_pid pid);
/* It stands still, and so do its computations on its own host. Its messages and timers go on. */
csp_status csp_suspend(csp_pid pid);
csp_status csp_resume(csp_pid pid);
/* It moves at once, with its receives and its computations on its own host. */
csp_status csp_migrate(csp_pid pid, csp_host host);
/* A daemon does not keep csp_run going. */
csp_status csp_set_daemon(csp_pid pid, bool is_daemon);
/* If its host goes off, it starts again from the beginning, with the same pid, when the host comes back. */
csp_status csp_set_restart(csp_pid pid, bool restarts);

bool csp_process_is_alive(csp_pid pid);
/* NULL once it has ended for good; the text lasts until then. */
const char *csp_process_name(csp_pid pid);
csp_host csp_process_host(csp_pid pid);
/* From its deployment file, or NULL. */
const char *csp_process_property(csp_pid pid, const char *key);

/* ---- Activities ----
 *
 * Each csp_start_ function begins one, and returns a handle that is never NULL: an error shows when it is waited for.
 * Only the caller that started it may use the handle. The functions that collect an activity's status free it, and set
 * the handle to NULL. When a process ends, those that it still holds are cancelled. */

/* After CSP_TIMEOUT the activity goes on, and the handle stays. */
csp_status csp_wait(csp_activity **activity, double timeout);
/* Collects it if it has ended, and otherwise returns CSP_PENDING. It takes no time. */
csp_status csp_test(csp_activity **activity);
/* Collects the first in the array that has ended, and gives its position, or else -1. NULL handles are skipped; with no
 * other, it returns CSP_NOT_FOUND. */
csp_status csp_wait_any(csp_activity **activities, int count, double timeout, int *position);
/* Collects them all, and returns the first status that is not CSP_OK. After CSP_TIMEOUT none has been collected. */
csp_status csp_wait_all(csp_activity **activities, int count, double timeout);
/* Collects it now. Returns CSP_CANCELLED, or its own status if it had ended already. */
csp_status csp_cancel(csp_activity **activity);
/* Gives the handle up, and lets the activity go on, even after its process has ended. */
csp_status csp_detach(csp_activity **activity);
/* Calls back when it ends, however it ends. An activity has one callback. */
csp_status csp_on_end(csp_activity *activity, csp_callback *callback, void *data);

/* ---- Mailboxes ----
 *
 * A message is a pointer, and the size to time it as. It travels once a receive has taken it, and the send ends when it
 * has arrived. Messages and receives are paired in the order of their posting. If a host or link fails under a message,
 * it is lost, and both its send and its receive fail. Messages to or from `main` or a callback take no time. */

/* It is made on first use, and lasts for ever. */
csp_mailbox *csp_mailbox_named(const char *name);
const char *csp_mailbox_name(const csp_mailbox *mailbox);
/* Eager delivery: its messages travel to that host as soon as they are sent. CSP_NO_HOST ends this. */
csp_status csp_mailbox_deliver_to(csp_mailbox *mailbox, csp_host host);
/* The messages that no receive has taken, whether or not they have arrived. */
int csp_mailbox_length(csp_mailbox *mailbox);

/* Unless it returns CSP_OK, the message is withdrawn, and the payload is still the sender's. */
csp_status csp_send(csp_mailbox *mailbox, void *payload, double bytes, double timeout);
/* After CSP_TIMEOUT, a message that was on its way is left for the next receive. */
csp_status csp_receive(csp_mailbox *mailbox, void **payload, double timeout);
/* A send that nobody waits for. If the message is lost, `discard` gets the payload; it may be NULL, and may call
 * nothing in this header. */
csp_status csp_post(csp_mailbox *mailbox, void *payload, double bytes, csp_function *discard);
csp_activity *csp_start_send(csp_mailbox *mailbox, void *payload, double bytes);
/* `*payload` is set when it ends, and must last until then. */
csp_activity *csp_start_receive(csp_mailbox *mailbox, void **payload);

/* ---- Work ---- */

csp_status csp_sleep(double seconds);
/* `ring` is a callback, and is not called if the timer is cancelled. It may be NULL. */
csp_activity *csp_start_timer(double seconds, csp_function *ring, void *data);

/* On the caller's host, with a priority of 1. */
csp_status csp_compute(double flops);
/* A host's computations share its cores in proportion to their priorities, and none gets more than one core. */
csp_activity *csp_start_compute(csp_host host, double flops, double priority);
/* Of a computation; NAN for another activity. */
double csp_flops_left(csp_activity *computation);

/* Bytes that cross the network, with no mailbox and no payload. */
csp_activity *csp_start_transfer(csp_host from, csp_host to, double bytes);
/* hosts[i] computes flops[i], and sends bytes[i * count + j] to hosts[j]. All start together, and the task ends with
 * the last of them, or fails with the first. Either array of amounts may be NULL. */
csp_activity *csp_start_parallel(int count, const csp_host *hosts, const double *flops, const double *bytes);

csp_status csp_read(csp_disk *disk, double bytes);
csp_status csp_write(csp_disk *disk, double bytes);
csp_activity *csp_start_read(csp_disk *disk, double bytes);
csp_activity *csp_start_write(csp_disk *disk, double bytes);

/* ---- Synchronisation ----
 *
 * It takes no simulated time, and serves those that wait in order of arrival. Nothing can be destroyed while it is held
 * or waited for. */

typedef struct csp_mutex csp_mutex;
csp_mutex *csp_mutex_create(void);
csp_status csp_mutex_lock(csp_mutex *mutex, double timeout);
csp_status csp_mutex_unlock(csp_mutex *mutex);
csp_status csp_mutex_destroy(csp_mutex *mutex);

typedef struct csp_condition csp_condition;
csp_condition *csp_condition_create(void);
/* It has the mutex again when it returns, also after CSP_TIMEOUT. */
csp_status csp_condition_wait(csp_condition *condition, csp_mutex *mutex, double timeout);
csp_status csp_condition_signal(csp_condition *condition);
csp_status csp_condition_broadcast(csp_condition *condition);
csp_status csp_condition_destroy(csp_condition *condition);

typedef struct csp_semaphore csp_semaphore;
/* NULL, with a message, if `tokens` is negative. */
csp_semaphore *csp_semaphore_create(int tokens);
csp_status csp_semaphore_acquire(csp_semaphore *semaphore, double timeout);
csp_status csp_semaphore_release(csp_semaphore *semaphore);
csp_status csp_semaphore_destroy(csp_semaphore *semaphore);

typedef struct csp_barrier csp_barrier;
/* NULL, with a message, if `parties` is below 1. */
csp_barrier *csp_barrier_create(int parties);
/* One that times out or is killed no longer counts as having come. */
csp_status csp_barrier_wait(csp_barrier *barrier, double timeout);
csp_status csp_barrier_destroy(csp_barrier *barrier);

/* ---- The platform ----
 *
 * Texts last for ever. What is not there is NULL. A wrong host or link gives NULL, NAN or false, with a message.
 * A host or link is on when both its switch and its state profile say so. */

int csp_host_count(void);
csp_host csp_host_named(const char *name);
const char *csp_host_name(csp_host host);
const char *csp_host_property(csp_host host, const char *key);
int csp_host_cores(csp_host host);
/* Of one core, now, in flop/s. */
double csp_host_speed(csp_host host);
int csp_host_pstate_count(csp_host host);
csp_status csp_host_set_pstate(csp_host host, int pstate);
bool csp_host_is_on(csp_host host);
/* When a host goes off, its processes end, and its activities and the messages that it holds fail. */
csp_status csp_host_switch(csp_host host, bool on);
/* It ends as soon as the host is on; or with CSP_HOST_FAILED, if that is off and its profile keeps it so for ever. */
csp_activity *csp_start_awaiting_host(csp_host host);

/* With a NULL name, the host's first disk. */
csp_disk *csp_disk_named(csp_host host, const char *name);
const char *csp_disk_property(const csp_disk *disk, const char *key);
const char *csp_zone_property(const char *zone, const char *key);

/* The halves of a split-duplex link are NAME_UP and NAME_DOWN. */
csp_link *csp_link_named(const char *name);
const char *csp_link_name(csp_link *link);
const char *csp_link_property(csp_link *link, const char *key);
double csp_link_bandwidth(csp_link *link);
double csp_link_latency(csp_link *link);
bool csp_link_is_on(csp_link *link);
csp_status csp_link_switch(csp_link *link, bool on);

/* Returns how many links the route has, and stores the first `room` of them. */
int csp_route(csp_host from, csp_host to, csp_link **links, int room);
/* The sum of its latencies and the least of its bandwidths, before the model's factors. NAN if there is no route. */
double csp_route_latency(csp_host from, csp_host to);
double csp_route_bandwidth(csp_host from, csp_host to);

/* ---- Task graphs ----
 *
 * Tasks that need no process: build or load a graph, start it, and place its tasks on hosts, before or after the start.
 * Only `main` and callbacks may change a graph. A wrong graph or task gives CSP_INVALID, NULL or NAN, with a message.
 * task-graphs.md has the details, and the format of the files. */

typedef struct csp_graph csp_graph;
typedef int csp_task; /* from 0, in the order of adding, or of first mention in the file */

typedef struct csp_dependency {
    csp_task from, to;
    double bytes;
} csp_dependency;

/* A callback. CSP_PENDING: the task is ready, as all that it depends on is done, and it is not placed. CSP_OK: it is
 * done. CSP_HOST_FAILED or CSP_LINK_FAILED: its computation or one of its inputs failed, and it is no longer placed. */
typedef void csp_scheduler(csp_graph *graph, csp_task task, csp_status status, void *data);

csp_graph *csp_graph_create(void);
/* Makes one from a DOT file. After an error, `*graph` is NULL. */
csp_status csp_graph_load(const char *path, csp_graph **graph);
/* Cancels what it has under way. */
csp_status csp_graph_destroy(csp_graph *graph);

/* The name is copied, and must be new to the graph. */
csp_task csp_graph_add_task(csp_graph *graph, const char *name, double flops);
/* `to` waits for `from`, and then for the bytes. With no bytes, or on one host, nothing is transferred. */
csp_status csp_graph_add_dependency(csp_graph *graph, csp_task from, csp_task to, double bytes);
int csp_graph_task_count(const csp_graph *graph);
/* Stores all the tasks, each after those that it depends on. A cycle gives CSP_INVALID. */
csp_status csp_graph_sort(const csp_graph *graph, csp_task *order);

/* Lets its tasks run, from now on. Nothing can be added after this. `scheduler` may be NULL. */
csp_status csp_graph_start(csp_graph *graph, csp_scheduler *scheduler, void *data);
/* For `main`: waits until every task is done. If nothing is left to happen before then, it returns the status of the
 * first task that stays failed, or else CSP_DEADLOCK, with a list of what the tasks wait for. */
csp_status csp_graph_wait(csp_graph *graph, double timeout);

/* A host starts a graph's tasks in the order of their placing, one on each core. A task may be placed again, even once
 * it is done, and begins afresh. After the graph's start, it then skips that order, and waits only for its inputs and a
 * free core. */
csp_status csp_task_place(csp_graph *graph, csp_task task, csp_host host);

csp_task csp_task_named(const csp_graph *graph, const char *name);
/* Texts and dependencies last as long as the graph. */
const char *csp_task_name(const csp_graph *graph, csp_task task);
double csp_task_flops(const csp_graph *graph, csp_task task);
/* An attribute of its node in the DOT file, or NULL. */
const char *csp_task_property(const csp_graph *graph, csp_task task, const char *key);
/* By position, from 0. NULL after the last. */
const csp_dependency *csp_task_input(const csp_graph *graph, csp_task task, int position);
const csp_dependency *csp_task_output(const csp_graph *graph, csp_task task, int position);

/* These are about its latest placing. Until they are known, they give CSP_NO_HOST, CSP_PENDING and NAN. */
csp_host csp_task_host(const csp_graph *graph, csp_task task);
csp_status csp_task_status(const csp_graph *graph, csp_task task);
double csp_task_start_date(const csp_graph *graph, csp_task task);
double csp_task_end_date(const csp_graph *graph, csp_task task);

/* ---- errno ----
 *
 * A process may be on another thread after any call above. The C library's errno tells compilers that its address
 * never changes, and this one does not. */
int *csp_errno_location(void);
#undef errno
#define errno (*csp_errno_location())

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
