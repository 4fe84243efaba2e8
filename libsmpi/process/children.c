/* A rank's child processes. They are real, and run in real time. */
#include "libsmpi/process/process.h"
#include "libsmpi/process/signals.h"
#include "libsmpi/process/streams.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* A child that calls exit would otherwise write the buffered text of every rank's files a second time. */
static void before_fork(void)
{
    fflush(NULL);
}

static void leave_simulation(void)
{
    struct rank *self = rank_current();
    if (self) {
        streams_lend(self, NULL);
        signals_make_real();
    }
    job.thread_pointer = NULL;
    job.config.simulate_computation = false;
}

void children_prepare(void)
{
    job.pid = getpid();
    pthread_atfork(before_fork, NULL, leave_simulation);
}

static void adopt(pid_t child)
{
    struct libc_state *libc = process_libc();
    if (child > 0 && rank_current())
        ARRAY_PUSH(libc->children, child);
}

bool children_one_has_ended(const struct rank *rank)
{
    for (size_t i = 0; rank->libc && i < rank->libc->children.count; i++) {
        siginfo_t child = {0};
        if (waitid(P_PID, (id_t)rank->libc->children.items[i], &child, WEXITED | WNOHANG | WNOWAIT) != 0 ||
            child.si_pid != 0)
            return true;
    }
    return false;
}

static double real_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void children_let_run(double seconds)
{
    struct rank *self = job.running;
    if (!self->libc || self->libc->children.count == 0)
        return;
    CALL_ENTER_TIMED("a wait for a child", NULL);
    for (double end = real_seconds() + seconds; real_seconds() < end && !children_one_has_ended(self);)
        usleep(200);
    signals_spread();
    call_leave(self);
}

/* The rank has waited for a child since then, in real time. That takes it as long, if computation is timed. */
static void charge_wait(double since)
{
    struct rank *self = rank_current();
    double seconds = real_seconds() - since;
    if (self && job.config.simulate_computation) {
        actor_delay(rank_actor(self), seconds);
        self->current->slept_seconds += seconds;
    }
}

/* Copying the page tables of a whole job takes far longer than the rank's own fork would. */
static pid_t rank_fork(void)
{
    if (!rank_current())
        return fork();
    struct rank *self = CALL_ENTER_TIMED("fork", NULL);
    pid_t child = fork();
    adopt(child);
    call_leave(self);
    return child;
}

/* Evaluates `launch`, which starts a child with no fork, with the rank's own standard streams in place. */
#define WITH_OWN_STREAMS(type, launch)                                                                                 \
    int saved[STANDARD_STREAMS] = {-1, -1, -1};                                                                        \
    if (rank_current())                                                                                                \
        streams_lend(job.running, saved);                                                                              \
    type result = launch;                                                                                              \
    streams_take_back(saved)

static int rank_system(const char *command)
{
    double start = real_seconds();
    WITH_OWN_STREAMS(int, system(command));
    charge_wait(start);
    return result;
}

static FILE *rank_popen(const char *command, const char *mode)
{
    WITH_OWN_STREAMS(FILE *, popen(command, mode));
    return result;
}

#define DEFINE_SPAWN(name)                                                                                             \
    static int rank_##name(pid_t *pid, const char *path, const posix_spawn_file_actions_t *actions,                    \
                           const posix_spawnattr_t *attributes, char *const argv[], char *const environment[])         \
    {                                                                                                                  \
        pid_t child = 0;                                                                                               \
        WITH_OWN_STREAMS(int, name(&child, path, actions, attributes, argv, environment));                             \
        adopt(child);                                                                                                  \
        if (pid && result == 0)                                                                                        \
            *pid = child;                                                                                              \
        return result;                                                                                                 \
    }
DEFINE_SPAWN(posix_spawn)
DEFINE_SPAWN(posix_spawnp)

static void forget(pid_t child, int status)
{
    struct libc_state *libc = process_libc();
    for (size_t i = 0; (WIFEXITED(status) || WIFSIGNALED(status)) && i < libc->children.count; i++)
        if (libc->children.items[i] == child)
            libc->children.items[i] = libc->children.items[--libc->children.count];
}

/* "Any child" is any of this rank's. */
static pid_t wait_for_any(int *status, int options, struct rusage *usage)
{
    const struct libc_state *libc = process_libc();
    if (libc->children.count == 1)
        return wait4(libc->children.items[0], status, options, usage);
    for (; libc->children.count > 0; usleep(1000)) {
        for (size_t i = 0; i < libc->children.count; i++) {
            pid_t child = wait4(libc->children.items[i], status, options | WNOHANG, usage);
            if (child != 0)
                return child;
        }
        if (options & WNOHANG)
            return 0;
    }
    errno = ECHILD;
    return -1;
}

static pid_t rank_wait4(pid_t wanted, int *status, int options, struct rusage *usage)
{
    if (!rank_current())
        return wait4(wanted, status, options, usage);
    int found = 0;
    double start = real_seconds();
    pid_t child = wanted > 0 ? wait4(wanted, &found, options, usage) : wait_for_any(&found, options, usage);
    if (!(options & WNOHANG))
        charge_wait(start);
    if (child > 0)
        forget(child, found);
    if (child > 0 && status)
        *status = found;
    return child;
}

static pid_t rank_waitpid(pid_t wanted, int *status, int options)
{
    return rank_wait4(wanted, status, options, NULL);
}

static pid_t rank_wait(int *status)
{
    return rank_wait4(-1, status, 0, NULL);
}

const struct replacement child_replacements[] = {
    REPLACE_BY_NAME(fork),        REPLACE(vfork, rank_fork),
    REPLACE_BY_NAME(system),      REPLACE_BY_NAME(popen),
    REPLACE_BY_NAME(posix_spawn), REPLACE_BY_NAME(posix_spawnp),
    REPLACE_BY_NAME(wait4),       REPLACE_BY_NAME(waitpid),
    REPLACE_BY_NAME(wait),        {0},
};
