#include "kernel/context/real_thread.h"

#include "kernel/base/memory.h"

#include <sys/mman.h>

enum { HANDLER_STACK_BYTES = MIB };

void real_thread_block_signals(sigset_t *previous)
{
    static const int FAULTS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGSYS};
    sigset_t blocked;
    sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(FAULTS); i++)
        sigdelset(&blocked, FAULTS[i]);
    pthread_sigmask(SIG_SETMASK, &blocked, previous);
}

static void *run(void *argument)
{
    struct real_thread *thread = argument;
    stack_t own = {memory_reserve(HANDLER_STACK_BYTES, PAGE_BYTES, PROT_READ | PROT_WRITE), 0, HANDLER_STACK_BYTES};
    stack_t previous;
    if (!own.ss_sp)
        memory_exhausted(HANDLER_STACK_BYTES);
    sigaltstack(&own, &previous);
    thread->body(thread);
    sigaltstack(&previous, NULL);
    munmap(own.ss_sp, HANDLER_STACK_BYTES);
    return NULL;
}

int real_thread_start(struct real_thread *thread, void (*body)(struct real_thread *thread))
{
    sigset_t own_mask;
    thread->body = body;
    real_thread_block_signals(&own_mask);
    int error = pthread_create(&thread->handle, NULL, run, thread);
    pthread_sigmask(SIG_SETMASK, &own_mask, NULL);
    return error;
}
