/* kernel/context/real_thread.h: the system's threads that the kernel starts. */
#ifndef KERNEL_CONTEXT_REAL_THREAD_H
#define KERNEL_CONTEXT_REAL_THREAD_H

#include <pthread.h>
#include <signal.h>

/* It must not move. */
struct real_thread {
    pthread_t handle;
    void (*body)(struct real_thread *thread);
};

/* The thread takes no signal but its own faults, and has a stack for their handlers. Returns 0 or an errno. */
int real_thread_start(struct real_thread *thread, void (*body)(struct real_thread *thread));
/* Keeps those same signals from the caller. `previous` may be NULL. */
void real_thread_block_signals(sigset_t *previous);

#endif
