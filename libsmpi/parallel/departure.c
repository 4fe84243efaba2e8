#include "libsmpi/parallel/departure.h"

#include "kernel/base/real_time.h"
#include "kernel/engine/excursions.h"
#include "libsmpi/job/trip.h"
#include "libsmpi/parallel/gates.h"
#include "libsmpi/process/process.h"
#include "libsmpi/process/signals.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#define UNW_LOCAL_ONLY
#include <libunwind.h>

/* A trip costs some tens of microseconds, and refills the caches. Patience doubles while signals are wasted. */
static const double LEAST_PATIENCE_SECONDS = 200e-6;
static const double MOST_PATIENCE_SECONDS = 6.4e-3;
/* It also grows, slowly, while no burst is long. */
static const double IDLE_GROWTH = 1.05;
static const double IDLE_PATIENCE_SECONDS = 1.6e-3;
enum { DEEPEST_STACK = 1000 };

static const struct module *const *tied;
static clockid_t home_clock;
static atomic_bool has_departed;

static bool is_tied(const struct module *module)
{
    for (const struct module *const *other = tied; *other; other++)
        if (*other == module)
            return true;
    return false;
}

/* A return into any other code, such as qsort's, would pass no gate. */
static bool only_program_is_on_stack(ucontext_t *context)
{
    unw_cursor_t cursor;
    if (unw_init_local2(&cursor, context, UNW_INIT_SIGNAL_FRAME) != 0)
        return false;
    for (int depth = 0; depth < DEEPEST_STACK && (depth == 0 || unw_step(&cursor) > 0); depth++) {
        unw_word_t address = 0;
        char *start = NULL;
        unw_get_reg(&cursor, UNW_REG_IP, &address);
        const struct module *module = program_find_address((const char *)address - (depth > 0), &start);
        unw_proc_info_t function;
        if (!module)
            return unw_get_proc_info(&cursor, &function) == 0 && lifecycle_calls_main(function.start_ip);
        if (is_tied(module))
            return false;
    }
    return false;
}

static bool may_depart(struct rank *self, ucontext_t *context)
{
    char *start = NULL;
    return self && !trips_have_ended && program_find_address(processor_instruction(context), &start) &&
           !self->current->call && self->tasks == 0 && self->windows == 0 && !self->heeds_signals &&
           !signals_are_handled(self) && excursions_want_departure(rank_actor(self));
}

/* The return from the handler sets both from the context, on the thread that it is then on. */
static __attribute__((noinline)) void adopt_thread(ucontext_t *context)
{
    uint64_t mask = 0; /* the kernel's is shorter than a sigset_t, and other things follow it */
    syscall(SYS_rt_sigprocmask, SIG_SETMASK, NULL, &mask, sizeof mask);
    memcpy(&context->uc_sigmask, &mask, sizeof mask);
    sigaltstack(NULL, &context->uc_stack);
}

static void handle(int number, siginfo_t *signal, void *context)
{
    (void)number, (void)signal;
    struct rank *self = rank_current();
    if (!may_depart(self, context))
        return;
    int own_errno = errno;
    bool departs = only_program_is_on_stack(context);
    errno = own_errno;
    if (!departs)
        return;
    has_departed = true;
    trip_depart(self);
    adopt_thread(context);
}

void departure_prepare(const struct module *const *tied_modules)
{
    tied = tied_modules;
    pthread_getcpuclockid(pthread_self(), &home_clock);
    sigaction(JOB_DEPARTURE_SIGNAL,
              &(struct sigaction){.sa_sigaction = handle, .sa_flags = SA_SIGINFO | SA_NODEFER | SA_RESTART}, NULL);
}

/* Which helper watches may change at any time, and for a moment two may. */
static struct {
    pthread_mutex_t lock;
    double patience;
    uint32_t passages;
    double cpu_seconds; /* of the home */
    bool has_signalled;
} watcher = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void adjust_patience(void)
{
    double trip_seconds = atomic_exchange(&gate_last_trip_seconds, -1);
    bool was_refused = watcher.has_signalled && !atomic_exchange(&has_departed, false);
    watcher.has_signalled = false;
    if (trip_seconds >= LEAST_PATIENCE_SECONDS || watcher.patience == 0)
        watcher.patience = LEAST_PATIENCE_SECONDS;
    else if (trip_seconds >= 0 || was_refused)
        watcher.patience = fmin(MOST_PATIENCE_SECONDS, 2 * watcher.patience);
}

/* A home that is asleep in a system call must not be woken from it. */
static void look(void)
{
    uint32_t passages = gate_passages;
    double cpu_seconds = real_seconds(home_clock);
    if (passages == watcher.passages && cpu_seconds - watcher.cpu_seconds > watcher.patience / 2 &&
        *(struct rank *volatile *)&job.running)
        watcher.has_signalled = pthread_kill(job.engine.workers.all[0].thread.handle, JOB_DEPARTURE_SIGNAL) == 0;
    else if (watcher.patience < IDLE_PATIENCE_SECONDS)
        watcher.patience *= IDLE_GROWTH;
    watcher.passages = passages;
    watcher.cpu_seconds = cpu_seconds;
}

double departure_watch(void)
{
    if (trips_have_ended)
        return INFINITY;
    pthread_mutex_lock(&watcher.lock);
    adjust_patience();
    look();
    double seconds = watcher.patience;
    pthread_mutex_unlock(&watcher.lock);
    return seconds;
}
