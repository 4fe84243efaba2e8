#include "kernel/csp/reports.h"

#include "kernel/csp/output.h"
#include "kernel/csp/process.h"
#include "kernel/platform/link_names.h"

#include <stdlib.h>
#include <string.h>

enum { LISTED_LIMIT = 10, HANDLER_STACK_BYTES = 256 * KIB, REPORT_SECONDS = 10 };

static const csp_activity *first_pending(const struct wait *wait)
{
    for (int i = 0; i < wait->count; i++)
        if (wait->activities[i] && wait->activities[i]->status == CSP_PENDING)
            return wait->activities[i];
    return NULL;
}

static void list_process(const struct process *process)
{
    const csp_activity *activity = process->suspended ? NULL : first_pending(&process->wait);
    const char *subject = activity && activity->kind->subject ? activity->kind->subject(activity) : NULL;
    char *doing = subject ? xformat("%s '%s'", activity->kind->doing, subject)
                          : xstrdup(activity ? activity->kind->doing : "is suspended");
    diag_line("    '%s' (pid %d) on '%s' %s%s", process->name, process->pid, csp_host_name(process->place.host), doing,
              activity && process->wait.count > 1 ? ", among other things" : "");
    free(doing);
}

void reports_deadlock(void)
{
    size_t listed = 0;
    diag_error(NO_PLACE, "deadlock at %.6f s: nothing is left to happen, and these processes still wait", csp_now());
    for (csp_pid pid = 1; pid <= process_last_pid(); pid++)
        if (csp_process_is_alive(pid) && !process_find(pid)->is_daemon && listed++ < LISTED_LIMIT)
            list_process(process_find(pid));
    if (listed > LISTED_LIMIT)
        diag_line("    and %zu more", listed - LISTED_LIMIT);
    const struct link *link = network_stalled_link(world.engine.network);
    if (link)
        diag_line("The bandwidth of link '%s' is 0 for ever, and a message needs it.", csp_link_name((csp_link *)link));
    else
        diag_line("Give the waits a timeout; or, if a process is meant to wait for ever, call csp_set_daemon on it.");
}

static void report_crash(const struct process *process, const siginfo_t *signal)
{
    struct stack stack = process->actor.stack;
    size_t kib = stack_kibibytes(stack);
    if (signal->si_signo == SIGSEGV && stack_overflowed(stack, signal->si_addr))
        diag_error(NO_PLACE,
                   "process '%s' (pid %d) overflowed its stack of %zu KiB at %.6f s; unless it recurses without end, "
                   "raise the size with --cfg=contexts/stack-size:%zu",
                   process->name, process->pid, kib, csp_now(), 4 * kib);
    else
        diag_error(NO_PLACE, "process '%s' (pid %d) crashed at %.6f s (%s); a debugger will show where", process->name,
                   process->pid, csp_now(), strsignal(signal->si_signo));
}

/* The report calls much that is not safe in a handler. If it hangs, the alarm ends the program. */
static void handle(int number, siginfo_t *signal, void *context)
{
    (void)context;
    const struct process *process = world_caller();
    alarm(REPORT_SECONDS);
    output_flush();
    if (process)
        report_crash(process, signal);
    sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    raise(number);
}

void reports_catch_crashes(void)
{
    static const int FAULTS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    static char room[HANDLER_STACK_BYTES];
    stack_t stack;
    if (sigaltstack(NULL, &stack) == 0 && stack.ss_flags & SS_DISABLE)
        sigaltstack(&(stack_t){.ss_sp = room, .ss_size = sizeof room}, NULL);
    struct sigaction ours = {.sa_sigaction = handle, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    for (size_t i = 0; i < COUNT_OF(FAULTS); i++) {
        struct sigaction theirs;
        if (sigaction(FAULTS[i], NULL, &theirs) == 0 && theirs.sa_handler == SIG_DFL)
            sigaction(FAULTS[i], &ours, NULL);
    }
}
