#include "libsmpi/process/signals.h"

#include "libsmpi/failure/failure.h"
#include "libsmpi/job/pulse.h"
#include "libsmpi/job/source.h"
#include "libsmpi/job/trip.h"
#include "libsmpi/process/process.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

volatile uint64_t signals_from_outside;
static const struct rank *served_first; /* of the signals from outside: it was running, and has had them */

static uint64_t bit(int number)
{
    return (uint64_t)1 << (number - 1);
}

struct signals *signals_own(void)
{
    struct libc_state *libc = process_libc();
    if (!libc->signals) {
        libc->signals = xcalloc(1, sizeof *libc->signals);
        libc->signals->rank = job.running;
    }
    return libc->signals;
}

static struct sigaction *find_action(const struct rank *rank, int number)
{
    struct signals *signals = rank->libc ? rank->libc->signals : NULL;
    for (size_t i = 0; signals && i < signals->actions.count; i++)
        if (signals->actions.items[i].number == number)
            return &signals->actions.items[i].action;
    return NULL;
}

static sighandler_t handler_of(const struct rank *rank, int number)
{
    const struct sigaction *action = find_action(rank, number);
    if (action && action->sa_handler != SIG_DFL)
        return action->sa_handler;
    return number == SIGCHLD || number == SIGURG || number == SIGWINCH || number == SIGCONT ? SIG_IGN : SIG_DFL;
}

static void run_handler(struct rank *self, int number, siginfo_t *signal, void *context)
{
    struct sigaction *kept = find_action(self, number);
    struct sigaction action = *kept;
    if (action.sa_flags & SA_RESETHAND)
        *kept = (struct sigaction){.sa_handler = SIG_DFL};
    int own_errno = errno;
    signals_own()->restarts = action.sa_flags & SA_RESTART;
    if (action.sa_flags & SA_SIGINFO)
        action.sa_sigaction(number, signal, context);
    else
        action.sa_handler(number);
    errno = own_errno;
}

static _Noreturn void die_of(struct rank *self, int number)
{
    diag_error(NO_PLACE, "rank %s was killed by signal %d (%s) at %.9f s", rank_name(self).text, number,
               strsignal(number), rank_actor(self)->date);
    source_print_backtrace(FROM_CALL);
    diag_exit(FAILURE_SIGNAL_STATUS + number);
}

static bool is_kept_waiting(const struct signals *signals, int number)
{
    return signals && (sigismember(&signals->blocked, number) || sigismember(&signals->awaited, number));
}

static void deliver_one(struct rank *self, int number, siginfo_t *signal, void *context)
{
    sighandler_t handler = handler_of(self, number);
    if (is_kept_waiting(signals_own(), number)) {
        signals_own()->deferred |= bit(number);
        park_wake(self, &signals_own()->deferred, 1);
    } else if (handler == SIG_DFL) {
        die_of(self, number);
    } else if (handler != SIG_IGN) {
        run_handler(self, number, signal ? signal : &(siginfo_t){.si_signo = number, .si_code = SI_USER}, context);
    }
}

static void deliver_pending(struct rank *self)
{
    while (self->pending_signals) {
        int number = __builtin_ctzll(self->pending_signals) + 1;
        self->pending_signals &= ~bit(number);
        deliver_one(self, number, NULL, NULL);
    }
}

void signals_send(struct rank *rank, int number)
{
    struct signals *signals = rank->libc ? rank->libc->signals : NULL;
    if (rank->ended)
        return;
    if (is_kept_waiting(signals, number)) {
        signals->deferred |= bit(number);
        if (signals->waiter)
            park_interrupt(signals->waiter);
    } else if (handler_of(rank, number) != SIG_IGN) {
        rank->pending_signals |= bit(number);
        park_interrupt(&rank->main);
    }
}

void signals_spread(void)
{
    uint64_t signals = __atomic_exchange_n(&signals_from_outside, 0, __ATOMIC_SEQ_CST);
    for (int number = 1; number < NSIG; number++)
        for (struct rank *rank = job.ranks; signals & bit(number) && rank < job.ranks + job.rank_count; rank++)
            if (number == SIGCHLD ? children_one_has_ended(rank) : rank != served_first)
                signals_send(rank, number);
}

/* The running rank gets it at once: it may be in a loop that only its handler ends. */
static void pass_on(int number, siginfo_t *signal, void *context)
{
    struct rank *self = rank_current();
    bool is_for_one = number == SIGPIPE || number == SIGXFSZ;
    bool is_in_own_code = self && (!self->current->call || is_for_one) && number != SIGCHLD;
    if (!is_for_one) {
        served_first = is_in_own_code ? self : NULL;
        signals_from_outside |= bit(number);
    }
    if (is_in_own_code)
        deliver_one(self, number, signal, context);
}

static bool handle_fault(int number, siginfo_t *signal, void *context)
{
    struct rank *self = rank_current();
    sighandler_t handler = self ? handler_of(self, number) : SIG_DFL;
    if (handler == SIG_DFL || handler == SIG_IGN)
        return false;
    run_handler(self, number, signal, context);
    /* abort ends the process even if its handler returns. */
    return number != SIGABRT;
}

bool signals_are_handled(const struct rank *rank)
{
    const struct signals *signals = rank->libc ? rank->libc->signals : NULL;
    for (size_t i = 0; signals && i < signals->actions.count; i++) {
        sighandler_t handler = signals->actions.items[i].action.sa_handler;
        if (handler != SIG_DFL && handler != SIG_IGN)
            return true;
    }
    return false;
}

void signals_prepare(void)
{
    job.deliver_signals = deliver_pending;
    failure_offer_faults_to(handle_fault);
}

void signals_make_real(void)
{
    const struct signals *signals = signals_own();
    for (size_t i = 0; i < signals->actions.count; i++)
        sigaction(signals->actions.items[i].number, &signals->actions.items[i].action, NULL);
    sigprocmask(SIG_SETMASK, &signals->blocked, NULL);
}

/* gfortran sets handlers that print a backtrace, and our own report says more. */
static bool is_gfortrans(sighandler_t handler)
{
    char *start = NULL;
    const struct module *module = program_find_address((void *)(uintptr_t)handler, &start);
    return module && module->file->soname && strncmp(module->file->soname, "libgfortran", strlen("libgfortran")) == 0;
}

static void catch_really(int number)
{
    static uint64_t caught;
    if (!(caught & bit(number)) && !failure_catches(number) && number != SIGSYS && number != JOB_TICK_SIGNAL &&
        number != JOB_DEPARTURE_SIGNAL && number != PULSE_SIGNAL)
        sigaction(number,
                  &(struct sigaction){.sa_sigaction = pass_on, .sa_flags = SA_SIGINFO | SA_RESTART | SA_NODEFER}, NULL);
    caught |= bit(number);
}

static int rank_sigaction(int number, const struct sigaction *action, struct sigaction *old)
{
    struct rank *self = rank_current();
    if (!self || number < 1 || number >= NSIG || number == SIGKILL || number == SIGSTOP)
        return sigaction(number, action, old);
    struct sigaction *kept = find_action(self, number);
    struct sigaction previous = kept ? *kept : (struct sigaction){.sa_handler = SIG_DFL};
    if (action && !is_gfortrans(action->sa_handler)) {
        /* Ranks' handlers of faults share one stack, so none must wait for its turn in one. */
        if (failure_catches(number) && action->sa_handler != SIG_DFL && action->sa_handler != SIG_IGN) {
            trips_have_ended = true;
            trip_await_turn(self);
        }
        struct signals *signals = signals_own();
        if (kept)
            *kept = *action;
        else
            ARRAY_PUSH(signals->actions, ((struct signal_action){number, *action}));
        catch_really(number);
    }
    if (old)
        *old = previous;
    return 0;
}

static sighandler_t set_handler(int number, sighandler_t handler, int flags)
{
    struct sigaction old;
    return rank_sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, &old) == 0
               ? old.sa_handler
               : SIG_ERR;
}

static sighandler_t rank_signal(int number, sighandler_t handler)
{
    return set_handler(number, handler, SA_RESTART);
}

static sighandler_t rank_sysv_signal(int number, sighandler_t handler)
{
    return set_handler(number, handler, (int)(SA_RESETHAND | SA_NODEFER));
}

/* The real one stays, for our report of a stack that has overflowed. */
static int rank_sigaltstack(const stack_t *stack, stack_t *old)
{
    return sigaltstack(rank_current() ? NULL : stack, old);
}

static int rank_pthread_sigmask(int how, const sigset_t *set, sigset_t *old)
{
    struct rank *self = rank_current();
    if (!self)
        return pthread_sigmask(how, set, old);
    struct signals *signals = signals_own();
    sigset_t previous = signals->blocked;
    /* A rank has one mask, its main thread's, since that is the thread that signals go to. */
    for (int number = 1; set && self->current == &self->main && number < NSIG; number++) {
        if (sigismember(set, number) == 1 && how != SIG_UNBLOCK && number != SIGKILL)
            sigaddset(&signals->blocked, number);
        else if (how == SIG_SETMASK || sigismember(set, number) == 1)
            sigdelset(&signals->blocked, number);
    }
    if (old)
        *old = previous;
    self->pending_signals |= signals->deferred;
    signals->deferred = 0;
    rank_heed_signals(self);
    return 0;
}

static int rank_sigpending(sigset_t *set)
{
    if (!rank_current())
        return sigpending(set);
    sigemptyset(set);
    for (int number = 1; number < NSIG; number++)
        if (signals_own()->deferred & bit(number))
            sigaddset(set, number);
    return 0;
}

static int rank_sigsuspend(const sigset_t *mask)
{
    struct rank *self = rank_current();
    if (!self)
        return sigsuspend(mask);
    struct signals *signals = signals_own();
    sigset_t previous = signals->blocked;
    signals->blocked = *mask;
    self->pending_signals |= signals->deferred;
    signals->deferred = 0;
    sleep_until(self, __builtin_inf(), "sigsuspend");
    signals->blocked = previous;
    errno = EINTR;
    return -1;
}

static int rank_sigtimedwait(const sigset_t *set, siginfo_t *signal, const struct timespec *timeout)
{
    struct rank *self = rank_current();
    if (!self)
        return sigtimedwait(set, signal, timeout);
    struct signals *signals = signals_own();
    uint64_t wanted = 0;
    for (int number = 1; number < NSIG; number++) {
        if (sigismember(set, number) == 1) {
            wanted |= bit(number);
            catch_really(number);
        }
    }
    double deadline = rank_actor(self)->date + threads_date_of(CLOCK_MONOTONIC, timeout);
    for (bool in_time = true; in_time && !(signals->deferred & wanted);) {
        signals->awaited = *set;
        signals->waiter = self->current;
        in_time = threads_wait(self, "sigwait", &signals->deferred, deadline);
        sigemptyset(&signals->awaited);
        signals->waiter = NULL;
        threads_heed_cancellation(self);
    }
    if (!(signals->deferred & wanted)) {
        errno = EAGAIN;
        return -1;
    }
    int number = __builtin_ctzll(signals->deferred & wanted) + 1;
    signals->deferred &= ~bit(number);
    if (signal)
        *signal = (siginfo_t){.si_signo = number, .si_code = SI_USER};
    return number;
}

static int rank_sigwaitinfo(const sigset_t *set, siginfo_t *signal)
{
    return rank_sigtimedwait(set, signal, NULL);
}

static int rank_sigwait(const sigset_t *set, int *number)
{
    *number = rank_sigwaitinfo(set, NULL);
    return *number < 0 ? errno : 0;
}

static int rank_raise(int number)
{
    struct rank *self = rank_current();
    if (!self || number < 1 || number >= NSIG || number == SIGSTOP || number == SIGTSTP || number == SIGTRAP)
        return raise(number);
    deliver_one(self, number, NULL, NULL);
    return 0;
}

struct sending {
    struct engine_request post;
    struct rank *receiver;
    int number;
};

static void send(struct engine_request *post)
{
    const struct sending *sending = CONTAINER_OF(post, struct sending, post);
    signals_send(sending->receiver, sending->number);
}

static int rank_kill(pid_t pid, int number)
{
    struct rank *self = rank_current();
    struct sending sending = {.receiver = identity_rank_of(pid), .number = number};
    if (!self || !sending.receiver || sending.receiver->ended || number < 0 || number >= NSIG)
        return kill(pid, number);
    if (number == 0 || sending.receiver == self)
        return number ? rank_raise(number) : 0;
    CALL_ENTER_TIMED("kill", NULL);
    sending.receiver->heeds_signals = true;
    threads_start_ticking();
    actor_post(rank_actor(self), &sending.post, send);
    rank_yield(self);
    call_leave(self);
    return 0;
}

static int rank_pthread_kill(pthread_t handle, int number)
{
    if (!rank_current())
        return pthread_kill(handle, number);
    return number && rank_raise(number) != 0 ? EINVAL : 0;
}

/* clang-format off */
const struct replacement signal_replacements[] = {
    REPLACE_BY_NAME(sigaction), REPLACE_BY_NAME(signal), REPLACE(bsd_signal, rank_signal),
    REPLACE_BY_NAME(sysv_signal), REPLACE(__sysv_signal, rank_sysv_signal), REPLACE_BY_NAME(sigaltstack),
    REPLACE_BY_NAME(pthread_sigmask), REPLACE(sigprocmask, rank_pthread_sigmask),
    REPLACE_BY_NAME(sigpending), REPLACE_BY_NAME(sigsuspend),
    REPLACE_BY_NAME(sigwait), REPLACE_BY_NAME(sigwaitinfo), REPLACE_BY_NAME(sigtimedwait),
    REPLACE_BY_NAME(raise), REPLACE_BY_NAME(kill), REPLACE_BY_NAME(pthread_kill),
    {0},
};
/* clang-format on */
