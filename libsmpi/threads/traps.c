/* Two signals take control from code that never calls us.
 *
 * libgomp waits by system calls of its own, which would stop the one real thread. A seccomp filter turns each futex
 * call that is made from the zone of the images into SIGSYS; no other process has code there, so children, which
 * inherit the filter, are not affected. And a timer interrupts a thread that computes or spins for long.
 * Both handlers run on the thread's stack, and may yield. */
#include "libsmpi/threads/posix.h"

#include "kernel/base/real_time.h"
#include "libsmpi/job/trip.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/futex.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { TICK_NANOSECONDS = 1000000, IDLE_TICKS = 50 };

void threads_forget_trap(struct rank *self)
{
    /* A longer burst holds work of the program's too. */
    static const double LONGEST_TRAP_SECONDS = 50e-6;
    posix_of(self->current)->was_trapped = false;
    if (job.config.simulate_computation && stopwatch_peek(&job.stopwatch) < LONGEST_TRAP_SECONDS)
        stopwatch_start(&job.stopwatch);
}

static void handle_futex(int number, siginfo_t *signal, void *context)
{
    (void)number, (void)signal;
    long arguments[6];
    for (int i = 0; i < (int)COUNT_OF(arguments); i++)
        arguments[i] = processor_system_call_argument(context, i);
    struct rank *self = rank_current();
    if (self) {
        threads_forget_trap(self);
        processor_set_system_call_result(context, threads_futex(self, arguments));
        posix_of(self->current)->was_trapped = true;
    } else {
        int own_errno = errno;
        long result =
            syscall(SYS_futex, arguments[0], arguments[1], arguments[2], arguments[3], arguments[4], arguments[5]);
        processor_set_system_call_result(context, result < 0 ? -errno : result);
        errno = own_errno;
    }
}

/* Each rank then runs on a real thread of its own. */
static bool has_carriers(void)
{
    return job.engine.factory == FACTORY_THREAD;
}

static bool install_filter(void)
{
    enum { HIGH_HALF = offsetof(struct seccomp_data, instruction_pointer) + sizeof(uint32_t) };
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_futex, 0, 6),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, arch)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, PROCESSOR_AUDIT_ARCH, 0, 4),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, HIGH_HALF),
        BPF_JUMP(BPF_JMP | BPF_JGE | BPF_K, PROCESSOR_FREE_ZONE_START >> 32, 0, 2),
        BPF_JUMP(BPF_JMP | BPF_JGE | BPF_K, PROCESSOR_FREE_ZONE_END >> 32, 1, 0),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {COUNT_OF(steps), steps};
    /* Without the first flag, older kernels would slow all computation down to guard against speculation. */
    unsigned flags = SECCOMP_FILTER_FLAG_SPEC_ALLOW | (has_carriers() ? SECCOMP_FILTER_FLAG_TSYNC : 0);
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &filter) == 0;
}

static void catch_signal(int number, void (*handler)(int, siginfo_t *, void *))
{
    sigaction(number, &(struct sigaction){.sa_sigaction = handler, .sa_flags = SA_SIGINFO | SA_NODEFER | SA_RESTART},
              NULL);
}

void threads_set_traps(void)
{
    static bool are_set;
    if (are_set)
        return;
    are_set = true;
    trips_have_ended = true; /* a rank's threads share its memory, and must take turns */
    threads_start_ticking();
    if (job.config.simulate_computation && program_imports("__kmpc_fork_call"))
        diag_warning(NO_PLACE, "only gcc's OpenMP is followed through its barriers and loops, and this program uses "
                               "LLVM's; its results are right but its time may not be, so build it with gcc");
    catch_signal(SIGSYS, handle_futex);
    bool in_zone = (uintptr_t)first_program->images - PROCESSOR_FREE_ZONE_START <
                   PROCESSOR_FREE_ZONE_END - PROCESSOR_FREE_ZONE_START;
    if (!(in_zone && install_filter()) && program_imports("GOMP_parallel"))
        diag_fatal("OpenMP's threads cannot be simulated here, because Linux's seccomp filters are not available (as "
                   "under valgrind or an emulator); set OMP_NUM_THREADS=1");
}

/* With computation untimed, the clock would never leave a thread that spins. One that has not called us for long,
 * while something is due that it may be waiting for, is taken to spin, and sleeps until then. */
static void wait_if_idle(struct rank *self)
{
    struct posix_thread *posix = posix_of(self->current);
    const struct agenda *agenda = &job.engine.agenda;
    bool is_awaited = !rank_has_threads(self);
    for (const struct thread *thread = &self->main; thread; thread = thread->next)
        is_awaited |= thread != self->current && thread->call && !thread->call->among_threads;
    if (rank_actor(self)->date != posix->last_yield)
        posix->idle_ticks = 0;
    if (is_awaited && ++posix->idle_ticks >= IDLE_TICKS) {
        network_settle(job.engine.network);
        if (agenda->heap.count > 0 && agenda->heap.items[0].date > rank_actor(self)->date)
            rank_actor(self)->date = agenda->heap.items[0].date;
    }
    posix->last_yield = rank_actor(self)->date;
}

/* An interruption comes by real time, so it would keep an untimed run from repeating. The first is put off until a turn
 * is longer than most that compute; after it there is nothing left to lose. */
static bool seems_stuck(double stuck_seconds)
{
    static bool one_has_been;
    static double turn_start;
    double cpu_seconds = real_seconds(CLOCK_THREAD_CPUTIME_ID);
    if (!job.turn_has_ticked)
        turn_start = cpu_seconds;
    job.turn_has_ticked = true;
    one_has_been |= cpu_seconds - turn_start > stuck_seconds;
    return one_has_been;
}

/* Whether it has been caught in this very state lately, as a loop that only reads a flag soon is. */
static bool spins_on_window(const struct rank *self, const ucontext_t *context)
{
    static uint64_t fingerprints[32];
    static size_t next;
    static bool has_warned;
    uint64_t fingerprint = processor_fingerprint(context);
    for (size_t i = 0; i < COUNT_OF(fingerprints); i++) {
        if (fingerprints[i] != fingerprint)
            continue;
        if (!has_warned)
            diag_warning(NO_PLACE,
                         "rank %s spins on memory without calling MPI, and each such wait may come out some "
                         "milliseconds too long; call MPI_Win_sync in the loop",
                         rank_name(self).text);
        has_warned = true;
        return true;
    }
    fingerprints[next++ % COUNT_OF(fingerprints)] = fingerprint;
    return false;
}

/* Only the images' code is interrupted: ours and libc's are not written to be left halfway. */
static void handle_tick(int number, siginfo_t *signal, void *context)
{
    (void)number, (void)signal;
    struct rank *self = rank_current();
    char *start = NULL;
    if (!self || self->current->call || !(rank_has_threads(self) || self->heeds_signals || self->windows > 0) ||
        !program_find_address(processor_instruction(context), &start))
        return;
    /* Few ranks that have a window ever spin on it, so they are given the benefit of the doubt for longer. */
    bool has_only_windows = !rank_has_threads(self) && !self->heeds_signals;
    bool spins = has_only_windows && spins_on_window(self, context);
    if (!job.config.simulate_computation && !spins && !seems_stuck(has_only_windows ? 10 : 1))
        return;
    call_enter(&(struct call){.name = "a computation", .timed = true, .among_threads = true});
    if (!job.config.simulate_computation)
        wait_if_idle(self);
    rank_yield(self);
    call_leave(self);
    rank_heed_signals(self);
}

void threads_start_ticking(void)
{
    static timer_t timer;
    static bool ticks;
    if (ticks)
        return;
    ticks = true;
    catch_signal(JOB_TICK_SIGNAL, handle_tick);
    struct sigevent event = {.sigev_notify = has_carriers() ? SIGEV_SIGNAL : SIGEV_THREAD_ID,
                             .sigev_signo = JOB_TICK_SIGNAL,
                             ._sigev_un._tid = gettid()};
    struct itimerspec period = {{0, TICK_NANOSECONDS}, {0, TICK_NANOSECONDS}};
    clockid_t clock = has_carriers() ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_THREAD_CPUTIME_ID;
    if (timer_create(clock, &event, &timer) != 0 || timer_settime(timer, 0, &period, NULL) != 0)
        diag_warning(NO_PLACE, "cannot start a timer (%s), so a thread that spins will never let the others run",
                     strerror(errno));
}
