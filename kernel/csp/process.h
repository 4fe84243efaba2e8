/* kernel/csp/process.h: how processes begin and end. For the engine's side, between rounds, but for the lookups.
 *
 *     planned -> alive <-> dormant (its host is off, and it will restart)
 *            any of them -> ended, and freed once the engine has retired its actor */
#ifndef KERNEL_CSP_PROCESS_H
#define KERNEL_CSP_PROCESS_H

#include "kernel/csp/activity.h"
#include "kernel/platform/deployment.h"

/* Of a process from a deployment file. Its events are cancelled when that ends for good. */
struct plan {
    struct event start, kill;
    struct process *process;
    const struct deployed_actor *actor;
    void (*function)(int argc, char **argv);
    char **argv; /* a copy, with room for the texts after it: a life may change them */
};

/* Something that a process must let go of when it ends. `drop` takes it out of the process's list. */
struct hold {
    struct list node;
    void (*drop)(struct hold *hold);
};

/* An activity that ends with the process. */
struct joiner {
    csp_activity activity;
    struct list node;
    csp_pid pid;
};

/* The last pid given. */
csp_pid process_last_pid(void);
/* NULL if it has ended for good. Needs a pid that has been given. */
struct process *process_find(csp_pid pid);
/* How its last life ended; CSP_PENDING during a life, and before the first. */
csp_status process_outcome(csp_pid pid);
/* Those that have not ended for good. */
size_t process_count(bool daemons);

/* It is planned. */
struct process *process_create(const char *name, csp_host host, csp_function *body, void *data);
/* On a host that is off, it ends or becomes dormant. */
void process_start(struct process *process);
/* CSP_HOST_FAILED leaves one that restarts dormant. */
void process_end(struct process *process, csp_status outcome);
void process_set_daemon(struct process *process, bool is_daemon);
/* Those that `main` starts get their stacks only now, when their number is known. */
void process_give_stacks(void);

/* For the running process. */
_Noreturn void process_exit(struct process *self);

#endif
