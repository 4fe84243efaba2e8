#include "libsmpi/failure/failure.h"

#include "libsmpi/job/source.h"
#include "libsmpi/job/trip.h"
#include "libsmpi/p2p/message.h"
#include "libsmpi/rma/operation.h"

#include <unistd.h>

enum { HANDLER_STACK_BYTES = MIB, REPORT_SECONDS = 10 };

static const struct fatal_signal {
    int number;
    const char *meaning;
} FATAL_SIGNALS[] = {
    {SIGSEGV, "segmentation fault"}, {SIGBUS, "bus error"}, {SIGFPE, "arithmetic exception"},
    {SIGILL, "illegal instruction"}, {SIGABRT, "aborted"},  {SIGTRAP, "trap"},
};

static volatile sig_atomic_t first_signal;
static bool (*offer)(int number, siginfo_t *signal, void *context);

static void report_overflow(const struct rank *rank)
{
    size_t kib = stack_kibibytes(rank->current->actor.stack);
    diag_error(NO_PLACE,
               "rank %s overflowed its stack of %zu KiB at %.9f s; unless it recurses without end, raise the size with "
               "--cfg=contexts/stack-size:%zu",
               rank_name(rank).text, kib, rank->current->actor.date, 4 * kib);
}

void failure_report_delivery(const char *cause)
{
    const struct message *message = job.delivery;
    diag_error(NO_PLACE, "rank %s crashed at %.9f s (%s) while %zu bytes from rank %s were copied to it",
               rank_name(message->receiver).text, job.engine.agenda.now, cause, message->bytes,
               rank_name(message->sender).text);
    diag_line("    received at %s", source_of_call(message->receive->site));
    diag_line("    sent at %s", source_of_call(message->site));
    diag_line("Check that each buffer is as large as its count says, and lasts until its request completes.");
}

static void report_access(struct served_access access, const char *cause)
{
    diag_error(NO_PLACE, "an access of rank %s to the window of rank %s crashed at %.9f s (%s)",
               rank_name(access.channel->origin->owner).text, rank_name(access.channel->target->owner).text,
               job.engine.agenda.now, cause);
    diag_line("    issued at %s", source_of_call(access.site));
    diag_line("Check that its buffers last until it completes, and the window's memory until MPI_Win_free.");
}

static void report(const siginfo_t *signal, const char *meaning)
{
    char cause[64];
    bool has_address = (signal->si_signo == SIGSEGV || signal->si_signo == SIGBUS) && signal->si_code > 0 &&
                       signal->si_code != SI_KERNEL;
    snprintf(cause, sizeof cause, has_address ? "%s at address %#zx" : "%s", meaning, (size_t)signal->si_addr);
    const struct rank *rank = job.running;
    if (job.delivery) {
        failure_report_delivery(cause);
        return;
    }
    if (operation_being_served.channel) {
        report_access(operation_being_served, cause);
        return;
    }
    if (!rank)
        diag_error(NO_PLACE, "the simulator crashed at %.9f s (%s); a rank may have written outside its memory",
                   job.engine.agenda.now, cause);
    else if (has_address && stack_overflowed(rank->current->actor.stack, signal->si_addr))
        report_overflow(rank);
    else
        diag_error(NO_PLACE, "rank %s crashed at %.9f s (%s)%s%s", rank_name(rank).text, rank->current->actor.date,
                   cause, rank->current->call ? " in " : "", rank->current->call ? rank->current->call->name : "");
    source_print_backtrace(FROM_FAULT);
}

static void give_up(int number)
{
    _exit(FAILURE_SIGNAL_STATUS + (first_signal ? first_signal : number));
}

/* The report calls much that is not safe in a handler. If it crashes or hangs, the process ends all the same. */
static void handle(int number, siginfo_t *signal, void *context)
{
    if (first_signal) {
        diag_say_last_words();
        give_up(number);
    }
    if (!job.thread_pointer) { /* in a child process */
        sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
        raise(number);
    }
    if (offer && offer(number, signal, context))
        return;
    trip_close_earlier_turns();
    first_signal = number;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = give_up, .sa_flags = SA_ONSTACK}, NULL);
    alarm(REPORT_SECONDS);
    for (size_t i = 0; i < COUNT_OF(FATAL_SIGNALS); i++)
        if (FATAL_SIGNALS[i].number == number)
            report(signal, FATAL_SIGNALS[i].meaning);
    diag_exit(FAILURE_SIGNAL_STATUS + number);
}

void failure_offer_faults_to(bool (*handler)(int number, siginfo_t *signal, void *context))
{
    offer = handler;
}

bool failure_catches(int number)
{
    for (size_t i = 0; i < COUNT_OF(FATAL_SIGNALS); i++)
        if (FATAL_SIGNALS[i].number == number)
            return true;
    return false;
}

void failure_catch_crashes(void)
{
    static char stack[HANDLER_STACK_BYTES];
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    struct sigaction action = {.sa_sigaction = handle, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
    for (size_t i = 0; i < COUNT_OF(FATAL_SIGNALS); i++)
        sigaction(FATAL_SIGNALS[i].number, &action, NULL);
}
